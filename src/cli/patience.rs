//! Waits for a server for as long as it is alive.
//!
//! A request such as `verify` may rightly take many minutes, so no fixed time limit will do. The
//! request runs on a thread of its own, and whenever it is silent the server is asked for its
//! health. Only a server that does not answer that is given up.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use ureq::http::Response;

/// How long a request may be silent before the server is asked for its health.
const SILENCE: Duration = Duration::from_secs(5);
const TIME_FOR_HEALTH: Duration = Duration::from_secs(15);

#[derive(Clone)]
pub(super) struct Health {
    pub(super) agent: ureq::Agent,
    pub(super) url: String,
}

impl Health {
    /// Sends a request, and gives its response with a body that is read as patiently.
    pub(super) fn wait_for(
        self,
        request: impl FnOnce() -> Result<Response<ureq::Body>, ureq::Error> + Send + 'static,
    ) -> io::Result<Response<PatientBody>> {
        let (head_sender, head) = mpsc::channel();
        let (chunk_sender, chunks) = mpsc::sync_channel(4);
        std::thread::spawn(move || {
            let (parts, body) = match request() {
                Ok(response) => response.into_parts(),
                Err(error) => return drop(head_sender.send(Err(error.into_io()))),
            };
            _ = head_sender.send(Ok(parts));
            let (mut body, mut buffer) = (body.into_reader(), vec![0; 1 << 16]);
            loop {
                let chunk = body.read(&mut buffer).map(|size| buffer[..size].to_vec());
                let is_last = chunk.as_ref().map_or(true, Vec::is_empty);
                if chunk_sender.send(chunk).is_err() || is_last {
                    return;
                }
            }
        });
        let parts = self.receive(&head)?.ok_or(io::ErrorKind::UnexpectedEof)?;
        Ok(Response::from_parts(
            parts,
            PatientBody { health: self, chunks, chunk: Cursor::default() },
        ))
    }

    /// None if the sender has ended.
    fn receive<T>(&self, receiver: &Receiver<io::Result<T>>) -> io::Result<Option<T>> {
        loop {
            match receiver.recv_timeout(SILENCE) {
                Ok(received) => return received.map(Some),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {}
            }
            let probe = self.agent.get(&self.url).config().timeout_global(Some(TIME_FOR_HEALTH));
            // A server that is shutting down refuses the probe, and still finishes our request.
            if let Err(ureq::Error::Timeout(_)) = probe.build().call() {
                let seconds = (SILENCE + TIME_FOR_HEALTH).as_secs();
                return Err(io::Error::other(format!("it has been silent for {seconds} s")));
            }
        }
    }
}

pub(super) struct PatientBody {
    health: Health,
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
}

impl Read for PatientBody {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            self.chunk = Cursor::new(self.health.receive(&self.chunks)?.unwrap_or_default());
        }
        self.chunk.read(buffer)
    }
}
