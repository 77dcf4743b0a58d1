//! What the page's worker needs beyond the public interface. All of it can change in any release.

use surefoot_model::Data;
use surefoot_model::costs::Costs;
use surefoot_model::error::Error;
use surefoot_model::question::Question;

use crate::instance::Instance;
use crate::solving::context::Pricing;
use crate::solving::prepared::Prepared;

#[doc(hidden)]
impl Instance {
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn data(&self) -> &Data {
        &self.data
    }

    /// The costs of the roads under a question, which need not be complete. `None` without roads.
    pub fn road_costs(&self, question: &Question) -> Result<Option<Costs>, Error> {
        Ok(Pricing::new(self, question, None)?.priced.edited_costs().cloned())
    }
}

#[doc(hidden)]
impl Prepared {
    /// A link's mean and sd before weighting, if the data has that link. The mean of a closed one is infinite,
    /// and so is an sd that is known only together with the demand's.
    pub fn link_cost(&self, [site, client]: &[String; 2]) -> Option<[f64; 2]> {
        let Data::Sites(data) = &*self.instance.data else { return None };
        let costs = self.pricing.priced.link_costs()?;
        let edge = costs.lengths.between(data.clients().get(client)?, data.sites.get(site)?)?;
        Some([edge.length, costs.length_sd(edge).unwrap_or(f64::INFINITY)])
    }
}
