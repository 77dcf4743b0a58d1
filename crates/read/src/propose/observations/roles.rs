//! Gives roles to the columns of observations, which the user may have named for the main table.

use crate::Reading;
use crate::columns::Columns;
use crate::headers::roles::Column;
use crate::table::Table;

pub const MAIN_ROLES: &str = "from to site client length";

/// `main_roles` are those whose numbers the user counts in the main table.
pub fn find_columns<'a>(
    table: &'a Table,
    roles: &[Column],
    main_roles: &str,
    reading: &Reading,
) -> Columns<'a> {
    let mut options = reading.options.beside_main(main_roles);
    if reading.is_demand {
        options = options.beside_main("id weight");
        // In a history, the client is the id and the weight is the value.
        for choice in options.columns.iter_mut().filter(|choice| !choice.header.is_empty()) {
            let aliases = [("client", "id"), ("weight", "value")];
            aliases
                .iter()
                .find(|alias| alias.0 == choice.role)
                .inspect(|alias| choice.role = alias.1.to_owned());
        }
    }
    Columns::find(table, roles, &options)
}
