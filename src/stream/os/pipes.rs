//! Pipes and the standard streams: whether they are ready, and how much they hold.

use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::FileTypeExt;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

/// How long a parent that has nothing to send is given to close the pipe of standard input.
const TIME_TO_CLOSE_EMPTY_PIPE: Duration = Duration::from_millis(200);

/// This holds four chunks, and is the most that Linux grants an ordinary user by default.
#[cfg(target_os = "linux")]
const WIDE_PIPE_SIZE: usize = 1 << 20;

/// Opens a standard stream as an unbuffered file.
pub(crate) fn duplicate(stream: impl AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

/// Whether `file` has bytes or ends within `timeout`, so that a read would not wait.
pub(crate) fn is_readable(file: &File, timeout: Duration) -> bool {
    // A timeout that is too long for the system to express is as good as none.
    let timeout = Timespec::try_from(timeout).ok();
    let ready_count = poll(&mut [PollFd::new(file, PollFlags::IN)], timeout.as_ref());
    ready_count == Ok(1)
}

/// This may return early, as on a signal, so the caller tries its read again in a loop.
pub(crate) fn wait_until_readable(file: &File) {
    let _ = poll(&mut [PollFd::new(file, PollFlags::IN)], None);
}

/// This may return early, as on a signal, so the caller tries its write again in a loop.
pub(crate) fn wait_until_writable(file: &File) {
    let _ = poll(&mut [PollFd::new(file, PollFlags::OUT)], None);
}

/// Whether standard input is a file that is not empty, or a pipe that has data or may yet get some.
/// Nothing is read from it.
pub(crate) fn standard_input_has_data() -> bool {
    let Ok(input) = duplicate(io::stdin()) else {
        return false;
    };
    let Ok(metadata) = input.metadata() else {
        return false;
    };
    if !metadata.file_type().is_fifo() {
        return metadata.is_file() && metadata.len() > 0;
    }
    // A pipe that is readable and holds no bytes has been closed by its writer.
    let has_ended = is_readable(&input, TIME_TO_CLOSE_EMPTY_PIPE)
        && rustix::io::ioctl_fionread(&input) == Ok(0);
    !has_ended
}

/// Lets a pipe hold several chunks, so that the processes at its two ends can run at the same time.
/// Any other kind of file is left alone.
pub(crate) fn widen_pipe(_file: &File) {
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(_file, WIDE_PIPE_SIZE);
}
