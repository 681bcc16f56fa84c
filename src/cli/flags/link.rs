//! How much the viewer may send to its terminal.

use super::values;
use crate::terminal::RateLimits;

#[derive(clap::Args)]
#[command(next_help_heading = "The link")]
pub(crate) struct LinkFlags {
    /// Send no more frames a second than this
    #[arg(long, value_name = "N", default_value_t = 60.0, value_parser = values::between(0.2, 1000.0))]
    fps: f64,
    /// Send no more bits a second than this, as in 500k or 2M: for tmux and mosh, which hide the link
    #[arg(long, value_name = "RATE", value_parser = values::bandwidth)]
    bandwidth: Option<f64>,
}

impl LinkFlags {
    pub fn rate_limits(&self) -> RateLimits {
        RateLimits { frames_per_second: self.fps, bytes_per_second: self.bandwidth }
    }
}
