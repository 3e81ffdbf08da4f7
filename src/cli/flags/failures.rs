//! The flags that say which failures to rank.

use super::options::OptionFlags;
use crate::api::v1;

#[derive(clap::Args)]
pub struct FailureFlags {
    /// Also fail each link
    #[arg(long)]
    pub links: bool,
    /// Name the cheapest upgrades on offer for this many of the worst failures [default: 3]
    #[arg(long, value_name = "COUNT")]
    pub remedies: Option<u32>,
}

impl FailureFlags {
    /// Without a scenario.
    pub fn request(&self, options: &OptionFlags, offers: v1::Offers) -> v1::RankOutagesRequest {
        let (options, offers) = (Some(options.into()), Some(offers));
        v1::RankOutagesRequest {
            options,
            offers,
            include_links: self.links,
            remedies: self.remedies,
            ..Default::default()
        }
    }
}
