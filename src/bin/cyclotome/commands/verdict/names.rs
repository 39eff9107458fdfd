//! What was checked, as the user named it.

pub struct Names {
    /// Each with its field in the JSON.
    pub operands: Vec<(&'static str, String)>,
    /// None for our own FFT.
    pub result: Option<String>,
    /// Further fields of the JSON.
    pub settings: Vec<(&'static str, String)>,
}
