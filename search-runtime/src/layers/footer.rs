//! What the file of a run ends with.

#[derive(Clone, Copy, Default)]
pub(super) struct Footer {
    /// The number of states.
    pub len: u64,
    /// In a layer, a hash of the sampled steps from all layers before it, and of their lengths.
    pub digest: u64,
    /// The file has version 1, whose digest covers only the steps from the last layer before it.
    pub is_version_one: bool,
}
