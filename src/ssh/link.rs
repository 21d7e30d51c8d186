//! An SSH channel as the thread that serves it sees it, with a bound on what waits in each direction.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::thread::{self, Thread};
use std::time::Duration;

use russh::server::Msg;
use russh::{ChannelMsg, ChannelReadHalf, ChannelWriteHalf, Sig};
use tokio::sync::{Notify, mpsc};
use tokio::time::{sleep, timeout};

use super::locked;
use super::terminal::window_size;
use crate::tui::session::WindowSize;
use crate::workstation::stream::Status;

/// The most input that waits to be read. It is more than `sftp` sends before it awaits an answer.
const QUEUED_INPUT: usize = 4 << 20;

/// While input waits for room, the connection can carry nothing else, not even the news that it has
/// closed. So after this long the input is ended there, and the rest of it is thrown away.
const INPUT_PATIENCE: Duration = Duration::from_secs(10);

/// The pause after each packet that is thrown away, so that an endless sender costs little.
const DISCARD_PAUSE: Duration = Duration::from_millis(10);

/// SSH's number for standard error.
const ERROR_STREAM: u32 = 1;

/// What a client has sent, apart from its bytes.
#[derive(Default)]
pub struct Notices {
    pub resize: Option<WindowSize>,
    pub interrupt: bool,
}

enum Outgoing {
    Output(Vec<u8>),
    Error(Vec<u8>),
    Exit(Status),
}

#[derive(Default)]
struct State {
    input: VecDeque<u8>,
    input_ended: bool,
    notices: Notices,
    queued_output: usize,
    is_closed: bool,
    /// It is unparked when there is input, when output has drained, and when the channel closes.
    listener: Option<Thread>,
}

struct Shared {
    state: Mutex<State>,
    output_limit: usize,
    input_taken: Notify,
}

/// The thread's end. Dropping it closes the channel, once the output has gone.
pub struct Link {
    shared: Arc<Shared>,
    outgoing: mpsc::UnboundedSender<Outgoing>,
}

/// The network's end.
pub struct Pump {
    shared: Arc<Shared>,
    outgoing: mpsc::UnboundedReceiver<Outgoing>,
}

pub fn link(output_limit: usize) -> (Link, Pump) {
    let shared = Arc::new(Shared { state: Mutex::default(), output_limit, input_taken: Notify::new() });
    let (sender, receiver) = mpsc::unbounded_channel();
    (Link { shared: Arc::clone(&shared), outgoing: sender }, Pump { shared, outgoing: receiver })
}

impl Link {
    /// Makes the calling thread the one that is unparked when something happens.
    pub fn listen(&self) {
        locked(&self.shared.state).listener = Some(thread::current());
    }

    /// Takes up to `most` bytes of the input that has come.
    pub fn take_input(&self, most: usize) -> Vec<u8> {
        let input = &mut locked(&self.shared.state).input;
        let taken: Vec<u8> = input.drain(..most.min(input.len())).collect();
        if !taken.is_empty() {
            self.shared.input_taken.notify_one();
        }
        if input.is_empty() {
            input.shrink_to_fit();
        }
        taken
    }

    pub fn take_notices(&self) -> Notices {
        std::mem::take(&mut locked(&self.shared.state).notices)
    }

    pub fn has_input(&self) -> bool {
        !locked(&self.shared.state).input.is_empty()
    }

    /// Whether all the input that there will ever be has been taken.
    pub fn is_input_over(&self) -> bool {
        let state = locked(&self.shared.state);
        state.input.is_empty() && (state.input_ended || state.is_closed)
    }

    pub fn is_closed(&self) -> bool {
        locked(&self.shared.state).is_closed
    }

    /// Whether the client is so far behind that no more output should be made.
    pub fn is_congested(&self) -> bool {
        locked(&self.shared.state).queued_output >= self.shared.output_limit
    }

    pub fn send(&self, bytes: Vec<u8>) {
        self.queue(bytes, Outgoing::Output);
    }

    pub fn send_error(&self, bytes: Vec<u8>) {
        self.queue(bytes, Outgoing::Error);
    }

    /// Gives the client its exit status. Nothing is sent after it.
    pub fn exit(&self, status: Status) {
        // It fails only if the client has gone.
        let _ = self.outgoing.send(Outgoing::Exit(status));
    }

    fn queue(&self, bytes: Vec<u8>, kind: fn(Vec<u8>) -> Outgoing) {
        if !bytes.is_empty() {
            locked(&self.shared.state).queued_output += bytes.len();
            let _ = self.outgoing.send(kind(bytes));
        }
    }
}

impl Pump {
    /// Carries both directions until the link is finished with or the channel closes.
    pub async fn run(mut self, reader: ChannelReadHalf, writer: &ChannelWriteHalf<Msg>) {
        let shared = Arc::clone(&self.shared);
        tokio::select! {
            () = shared.receive(reader) => {}
            _ = self.transmit(writer) => {}
        }
    }

    /// Ends the input, for a client that did so before it asked for anything.
    pub fn end_input(&self) {
        self.shared.tell(|state| state.input_ended = true);
    }

    async fn transmit(&mut self, writer: &ChannelWriteHalf<Msg>) -> Result<(), russh::Error> {
        while let Some(outgoing) = self.outgoing.recv().await {
            let sent = match outgoing {
                Outgoing::Output(bytes) => (bytes.len(), writer.data_bytes(bytes).await?).0,
                Outgoing::Error(bytes) => {
                    (bytes.len(), writer.extended_data_bytes(ERROR_STREAM, bytes).await?).0
                }
                Outgoing::Exit(status) => {
                    writer.exit_status(status as u32).await?;
                    break;
                }
            };
            let mut state = locked(&self.shared.state);
            let was_congested = state.queued_output >= self.shared.output_limit;
            state.queued_output -= sent;
            state.listener.iter().filter(|_| was_congested).for_each(Thread::unpark);
        }
        writer.eof().await?;
        writer.close().await
    }
}

impl Drop for Pump {
    fn drop(&mut self) {
        self.shared.tell(|state| state.is_closed = true);
    }
}

impl Shared {
    fn tell(&self, change: impl FnOnce(&mut State)) {
        let mut state = locked(&self.state);
        change(&mut state);
        state.listener.iter().for_each(Thread::unpark);
    }

    async fn receive(&self, mut reader: ChannelReadHalf) {
        while let Some(message) = reader.wait().await {
            match message {
                ChannelMsg::Data { data } => self.accept(&data).await,
                ChannelMsg::Eof => self.tell(|state| state.input_ended = true),
                ChannelMsg::Signal { signal: Sig::INT } => self.tell(|state| state.notices.interrupt = true),
                ChannelMsg::WindowChange { col_width, row_height, pix_width, pix_height } => {
                    let size = window_size([col_width, row_height, pix_width, pix_height]);
                    self.tell(|state| state.notices.resize = Some(size));
                }
                ChannelMsg::Close => break,
                _ => {}
            }
        }
    }

    async fn accept(&self, bytes: &[u8]) {
        if locked(&self.state).input_ended {
            return sleep(DISCARD_PAUSE).await;
        }
        while locked(&self.state).input.len() >= QUEUED_INPUT {
            if timeout(INPUT_PATIENCE, self.input_taken.notified()).await.is_err() {
                return self.tell(|state| state.input_ended = true);
            }
        }
        self.tell(|state| state.input.extend(bytes));
    }
}
