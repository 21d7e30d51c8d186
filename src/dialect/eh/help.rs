//! The help for each keyword.

use super::profile::Profile;
use crate::dialect::KeywordHelp;

pub fn keywords(_profile: &Profile) -> Vec<KeywordHelp> {
    Vec::new()
}
