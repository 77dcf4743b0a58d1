//! CSV that is safe to open in a spreadsheet.

/// Rows as CSV. Text that a spreadsheet would run as a formula gets an apostrophe in front.
pub fn write_csv<R: IntoIterator<Item = String>>(rows: impl IntoIterator<Item = R>) -> String {
    rows.into_iter().map(|row| row.into_iter().map(cell).collect::<Vec<_>>().join(",") + "\n").collect()
}

/// Quotes around every separator, not only the comma: a spreadsheet set to semicolons would otherwise
/// start a new cell, and perhaps a formula, in the middle of this one.
fn cell(text: String) -> String {
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula =
        !is_number && (text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']));
    let text = if is_formula { format!("'{text}") } else { text };
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn formulas_become_text_and_numbers_stay_numbers() {
        let row = ["=1+1", " @cmd", "-2.5", "-a", "a;=b", "say \"hi\""].map(String::from);
        assert_eq!(super::write_csv([row]), "'=1+1,' @cmd,-2.5,'-a,\"a;=b\",\"say \"\"hi\"\"\"\n");
    }
}
