//! Yes and no, as programs and spreadsheets write them.

pub fn truth(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "1" | "1.0" | "true" | "t" | "yes" | "y" | "wahr" | "vrai" | "ja" | "oui" => Some(true),
        "0" | "0.0" | "false" | "f" | "no" | "n" | "falsch" | "faux" | "nein" | "non" => Some(false),
        _ => None,
    }
}
