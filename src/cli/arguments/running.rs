//! The arguments under the heading "Running": the threads and the progress bar.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use crate::cli::console::Console;
use crate::cli::progress::Progress;
use crate::diagnostic::{Concern, Warning};
use crate::stream::{Pool, Reporter, thread_count};

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub(in crate::cli) struct RunningArguments {
    /// Use N threads [default: one for each core]
    #[arg(short = 'j', long, value_name = "N")]
    pub(in crate::cli) threads: Option<NonZeroUsize>,

    /// Show no progress bar
    #[arg(long)]
    no_progress: bool,
}

/// What a command shows on standard error while it runs.
pub(in crate::cli) struct Reporting<'a> {
    /// The label of the progress bar, such as "converting".
    pub(in crate::cli) verb: &'static str,
    /// The files whose sizes add up to the length of the bar.
    pub(in crate::cli) inputs: &'a [PathBuf],
    /// Whether results go to the terminal. There is then no bar, as it would draw over them.
    pub(in crate::cli) prints_to_terminal: bool,
    /// Whether warnings are dropped.
    pub(in crate::cli) is_silent: bool,
}

impl RunningArguments {
    /// The threads to work on. It warns `reporter` if there will be fewer than were asked for.
    pub(in crate::cli) fn pool(&self, reporter: &Reporter) -> Pool {
        if let Some(asked) = self.threads {
            let asked = asked.get();
            let used = thread_count(self.threads);
            if used < asked {
                reporter.warn(Warning::new(Concern::ThreadsCut { asked, used }));
            }
        }
        Pool::new(self.threads)
    }

    /// A reporter that shows warnings and progress on standard error.
    pub(in crate::cli) fn reporter(&self, reporting: Reporting) -> Reporter {
        let progress = if self.no_progress || reporting.prints_to_terminal {
            None
        } else {
            Progress::on_terminal(reporting.verb, reporting.inputs)
        };
        Reporter::new(Arc::new(Console::new(reporting.is_silent, progress)))
    }
}
