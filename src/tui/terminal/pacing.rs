//! Holding frames back while a terminal is still busy with earlier ones.

use std::time::{Duration, Instant};

/// Follows each frame. The terminal answers it only once it has shown the frame.
const STATUS_QUERY: &[u8] = b"\x1b[5n";

/// One frame may travel while another is shown.
const MOST_UNANSWERED: u8 = 2;

/// How long to wait for a terminal that is known to answer, and for one that may never.
const PATIENCE: Duration = Duration::from_secs(3);
const PATIENCE_WITH_SILENCE: Duration = Duration::from_millis(50);

/// Counts the frames that a terminal has not yet answered for.
#[derive(Default)]
pub struct Pacer {
    unanswered: u8,
    last_sent: Option<Instant>,
    has_answered: bool,
}

impl Pacer {
    /// When the next frame may go if no answer comes, or `None` if it may go now.
    pub fn blocked_until(&self, now: Instant) -> Option<Instant> {
        let patience = if self.has_answered { PATIENCE } else { PATIENCE_WITH_SILENCE };
        Some(self.last_sent? + patience).filter(|&end| self.unanswered >= MOST_UNANSWERED && end > now)
    }

    /// Appends the query that follows a frame.
    pub fn send_query(&mut self, now: Instant, out: &mut Vec<u8>) {
        out.extend(STATUS_QUERY);
        (self.unanswered, self.last_sent) = (MOST_UNANSWERED.min(self.unanswered + 1), Some(now));
    }

    pub fn note_answer(&mut self) {
        (self.unanswered, self.has_answered) = (self.unanswered.saturating_sub(1), true);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_third_frame_waits_for_an_answer_but_not_for_ever() {
        let (mut pacer, now) = (Pacer::default(), Instant::now());
        pacer.send_query(now, &mut Vec::new());
        assert_eq!(pacer.blocked_until(now), None);
        pacer.send_query(now, &mut Vec::new());
        assert_eq!(pacer.blocked_until(now), Some(now + PATIENCE_WITH_SILENCE));
        pacer.note_answer();
        assert_eq!(pacer.blocked_until(now), None);
        pacer.send_query(now, &mut Vec::new());
        assert_eq!(
            (pacer.blocked_until(now), pacer.blocked_until(now + PATIENCE)),
            (Some(now + PATIENCE), None)
        );
    }
}
