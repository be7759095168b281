//! What messages call the parts of a specification, so that they speak the user's language.

#[derive(Clone, Copy, Debug)]
pub struct Wording {
    pub env_init: &'static str,
    pub sys_init: &'static str,
    pub env_trans: &'static str,
    /// What marks a next value.
    pub prime: &'static str,
    /// How to make an assumption on one state bind the inputs as they are chosen.
    pub invariant_advice: &'static str,
    /// Whether a line of specc's own language can be added to the file.
    pub is_native: bool,
}

impl Default for Wording {
    /// The wording of specc's own language.
    fn default() -> Wording {
        Wording {
            env_init: "[ENV_INIT]",
            sys_init: "[SYS_INIT]",
            env_trans: "[ENV_TRANS]",
            prime: "prime",
            invariant_advice: "prime them, as in `!(a' & b')`",
            is_native: true,
        }
    }
}
