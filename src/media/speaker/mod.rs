//! The host's sound device.
//!
//! It is opened at the first sound and closed after a silence, on a thread of its own. Where there is
//! none, or it falls behind, sound is dropped: machine time never waits for it.

#[cfg_attr(target_os = "linux", path = "alsa.rs")]
#[cfg_attr(not(target_os = "linux"), path = "portable.rs")]
mod device;

use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::synthesiser::{Stretch, Synthesiser};
use device::Device;

/// How far behind the machine the sound is, so that an uneven supply leaves no gaps.
const LATENCY: Duration = Duration::from_millis(60);

/// Stretches go to the thread in batches of about this length, and only a few batches may wait.
const BATCH: Duration = Duration::from_millis(10);
const WAITING_BATCHES: usize = 8;

/// The device is let go after this much silence.
const IDLE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct Speaker {
    sender: Option<SyncSender<Vec<Stretch>>>,
    batch: Vec<Stretch>,
    /// The time since the last audible stretch, if there has been one.
    silence: Option<Duration>,
    /// Whether there is a device, once that has been tried.
    present: Arc<OnceLock<bool>>,
}

impl Speaker {
    /// Whether sound is known to go nowhere.
    pub fn is_absent(&self) -> bool {
        self.present.get() == Some(&false)
    }

    /// Whether some of what has been played may not have been heard yet.
    pub fn is_playing(&self) -> bool {
        !self.is_absent() && self.silence.is_some_and(|silence| silence < 2 * LATENCY)
    }

    pub fn play(&mut self, stretch: Stretch) {
        let silence = self.silence.map(|silence| silence + stretch.length);
        self.silence = if stretch.is_audible() { Some(Duration::ZERO) } else { silence };
        if self.is_absent() || self.silence.is_none_or(|silence| silence > IDLE) {
            return;
        }
        self.batch.push(Stretch { length: stretch.length.min(LATENCY), ..stretch });
        if self.batch.iter().map(|stretch| stretch.length).sum::<Duration>() >= BATCH {
            let sender = self.sender.get_or_insert_with(|| start_thread(Arc::clone(&self.present)));
            // A full queue means that the device is behind, and dropping a batch lets it catch up.
            let _ = sender.try_send(std::mem::take(&mut self.batch));
        }
    }
}

fn start_thread(present: Arc<OnceLock<bool>>) -> SyncSender<Vec<Stretch>> {
    let (sender, receiver) = mpsc::sync_channel(WAITING_BATCHES);
    // Without a thread there is no sound, as without a device.
    let _ = std::thread::Builder::new().name("sound".to_owned()).spawn(move || serve(&receiver, &present));
    sender
}

fn serve(receiver: &Receiver<Vec<Stretch>>, present: &OnceLock<bool>) {
    let mut synthesiser = Synthesiser::default();
    while let Ok(first) = receiver.recv() {
        let device = Device::open();
        present.get_or_init(|| device.is_some());
        let Some(mut device) = device else { continue };
        let mut samples = Vec::new();
        for batch in std::iter::successors(Some(first), |_| receiver.recv_timeout(IDLE).ok()) {
            samples.clear();
            batch.iter().for_each(|stretch| samples.extend(synthesiser.play(stretch)));
            device.write(&samples);
        }
    }
}
