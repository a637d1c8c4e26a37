//! An HTTP server on loopback that plays the archives, well or badly.
//!
//! It works on bare sockets, because a server library will not break off a transfer on request.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

/// How the server answers one request.
#[derive(Clone)]
pub enum Reply {
    Body(Vec<u8>),
    Status(u16),
    /// Status 429 with this `Retry-After`.
    Later(&'static str),
    Redirect(String),
    /// A redirect that sets the cookie `session=open`.
    Admit(String),
    /// Announces the whole, sends half and closes.
    Cut(Vec<u8>),
    /// Sends half and then nothing.
    Stall(Vec<u8>),
    /// Never answers.
    Silence,
}

/// A request, as the server saw it.
#[derive(Clone, Debug)]
pub struct Seen {
    pub path: String,
    pub authorization: Option<String>,
    pub cookie: Option<String>,
}

type Handler = Box<dyn Fn(&Seen) -> Reply + Send>;

#[derive(Default)]
struct State {
    /// Replies by path, used in turn; the last one stays.
    replies: HashMap<String, Vec<Reply>>,
    /// For all other paths, instead of 404.
    otherwise: Option<Handler>,
    seen: Vec<Seen>,
}

pub struct Server {
    pub url: String,
    state: Arc<Mutex<State>>,
}

impl Server {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server =
            Self { url: format!("http://{}", listener.local_addr().unwrap()), state: Arc::default() };
        let state = Arc::clone(&server.state);
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let state = Arc::clone(&state);
                thread::spawn(move || serve(stream, &state));
            }
        });
        server
    }

    pub fn on(&self, path: &str, replies: impl Into<Vec<Reply>>) {
        self.state.lock().unwrap().replies.insert(path.to_owned(), replies.into());
    }

    pub fn otherwise(&self, handler: impl Fn(&Seen) -> Reply + Send + 'static) {
        self.state.lock().unwrap().otherwise = Some(Box::new(handler));
    }

    /// The requests since the last call.
    pub fn take_requests(&self) -> Vec<Seen> {
        std::mem::take(&mut self.state.lock().unwrap().seen)
    }

    /// How many of the requests since the last call asked for a path with this ending.
    pub fn take_count(&self, ending: &str) -> usize {
        self.take_requests().iter().filter(|seen| seen.path.ends_with(ending)).count()
    }
}

impl State {
    fn reply_to(&mut self, seen: Seen) -> Reply {
        let reply = match self.replies.get_mut(&seen.path) {
            Some(replies) if replies.len() > 1 => replies.remove(0),
            Some(replies) => replies[0].clone(),
            None => self.otherwise.as_ref().map_or(Reply::Status(404), |handler| handler(&seen)),
        };
        self.seen.push(seen);
        reply
    }
}

fn serve(mut stream: TcpStream, state: &Mutex<State>) {
    let lines = BufReader::new(&stream).lines().map_while(Result::ok);
    let lines: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    let Some(path) = lines.first().and_then(|line| line.split(' ').nth(1)) else { return };
    let header = |wanted: &str| {
        let mut headers = lines.iter().filter_map(|line| line.split_once(": "));
        headers.find(|(name, _)| name.eq_ignore_ascii_case(wanted)).map(|(_, value)| value.to_owned())
    };
    let seen = Seen { path: path.into(), authorization: header("Authorization"), cookie: header("Cookie") };
    let reply = state.lock().unwrap().reply_to(seen);
    if lines[0].starts_with("CONNECT") {
        // As a proxy, it plays the far end of the tunnel too.
        let _ = stream.write_all(b"HTTP/1.1 200 Tunnel\r\n\r\n");
        return serve(stream, state);
    }
    send(stream, reply);
}

fn send(mut stream: TcpStream, reply: Reply) {
    let (status, headers, body): (_, _, &[u8]) = match &reply {
        Reply::Body(body) | Reply::Cut(body) | Reply::Stall(body) => (200, String::new(), body),
        Reply::Status(status) => (*status, String::new(), &[]),
        Reply::Later(when) => {
            (429, format!("Date: Wed, 01 May 2024 12:00:00 GMT\r\nRetry-After: {when}\r\n"), &[])
        }
        Reply::Redirect(to) => (302, format!("Location: {to}\r\n"), &[]),
        Reply::Admit(to) => (302, format!("Location: {to}\r\nSet-Cookie: session=open; Path=/\r\n"), &[]),
        Reply::Silence => return thread::sleep(Duration::from_secs(60)),
    };
    let head = format!(
        "HTTP/1.1 {status} Test\r\n{headers}Connection: close\r\nContent-Length: {}\r\n\r\n",
        body.len()
    );
    let is_whole = !matches!(reply, Reply::Cut(_) | Reply::Stall(_));
    let _ = stream
        .write_all(&[head.as_bytes(), &body[..if is_whole { body.len() } else { body.len() / 2 }]].concat());
    if matches!(reply, Reply::Stall(_)) {
        thread::sleep(Duration::from_secs(60));
    }
}
