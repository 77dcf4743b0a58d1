//! The user's own plan. It is scored as it is, so it need not keep the question's limits.

use surefoot_model::error::{Message, Result, bail, error, quoted};
use surefoot_model::question::Question;
use surefoot_model::sites::{Edge, Goal};
use surefoot_model::words::counted;
use surefoot_solve::outcome::Solution;

use super::Centres;

pub fn plan(problem: &Centres, question: &Question, warnings: &mut Vec<Message>) -> Result<Option<Solution>> {
    let data = problem.placement.data;
    let clients = data.clients();
    let mut centres =
        question.own_sites().into_iter().map(|id| data.sites.find(id, "site")).collect::<Result<Vec<_>>>()?;
    if centres.is_empty() {
        return Ok(None);
    }
    centres.sort_unstable();
    centres.dedup();
    let mut links: Vec<Option<Edge>> = vec![None; clients.len()];
    for [client_id, centre_id] in &question.assignment {
        let client = clients.find(client_id, "client")?;
        let link = problem.open_link(client, data.sites.find(centre_id, "site")?);
        let lack = || {
            error!(
                InvalidQuestion,
                "there is no open link from {} to {}",
                quoted(centre_id),
                quoted(client_id)
            )
        };
        links[client] = Some(link.ok_or_else(lack)?);
    }
    let unassigned: Vec<usize> = (0..links.len()).filter(|&client| links[client].is_none()).collect();
    if let Some(&first) = unassigned.first()
        && !question.assignment.is_empty()
    {
        let count = counted(unassigned.len(), "client");
        let example = quoted(&clients.ids[first]);
        warnings.push(
            format!("Your assignment leaves out {count}, such as {example}. Each gets its cheapest centre.")
                .into(),
        );
    }
    for client in unassigned {
        links[client] = cheapest_link(problem, client, &centres);
        if links[client].is_none() && !problem.goal.counts_demand() {
            bail!(
                InvalidQuestion,
                "none of its centres has an open link to client {}",
                quoted(&clients.ids[client])
            );
        }
    }
    let items = problem.placement.items(links.into_iter().flatten().map(|edge| edge.link), &centres);
    Ok(Some(Solution::with_centres(items, centres)))
}

/// Under the goal total that is the link of least mean, and otherwise the best for the goal.
fn cheapest_link(problem: &Centres, client: usize, centres: &[usize]) -> Option<Edge> {
    let placement = &problem.placement;
    if placement.serves_itself && centres.contains(&client) {
        return problem.open_link(client, client);
    }
    let cost = |edge: Edge| {
        if problem.goal == Goal::Total { placement.costs.mean(edge) } else { problem.measure(edge) }
    };
    let links =
        centres.iter().filter_map(|&site| problem.open_link(client, site)).map(|edge| (cost(edge), edge));
    let (_, cheapest) = links.min_by(|(a, x), (b, y)| a.total_cmp(b).then(x.length.total_cmp(&y.length)))?;
    Some(cheapest)
}
