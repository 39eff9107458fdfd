//! What was checked, as the user named it.

pub struct Names {
    /// Each with its field in the JSON.
    pub operands: Vec<(&'static str, String)>,
    /// None for our own FFT.
    pub result: Option<String>,
    /// Further fields of the JSON.
    pub settings: Vec<(&'static str, String)>,
}

impl Names {
    /// What the title of a plot calls the result.
    pub fn subject(&self) -> String {
        let operands = Vec::from_iter(self.operands.iter().map(|(_, name)| end_of(name)));
        self.result.as_deref().map_or_else(|| format!("Our FFT of {}", operands.join(" and ")), end_of)
    }
}

fn end_of(name: &str) -> String {
    const KEPT: usize = 30;
    let cut = name.chars().count().saturating_sub(KEPT);
    (cut > 0).then_some('…').into_iter().chain(name.chars().skip(cut)).collect()
}
