//! A scripted stand-in for rcssserver on loopback, and the clients that are run against it.

use std::fs;
use std::io::{Read, Seek};
use std::net::{SocketAddr, UdpSocket};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(began.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// One of the server's ports.
pub struct Port(UdpSocket);

impl Port {
    pub fn open() -> Self {
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        Self(socket)
    }

    pub fn number(&self) -> String {
        self.0.local_addr().unwrap().port().to_string()
    }

    pub fn send(&self, text: &str, client: SocketAddr) {
        self.0.send_to(format!("{text}\0").as_bytes(), client).unwrap();
    }

    pub fn receive(&self) -> (String, SocketAddr) {
        let mut buffer = [0; 8192];
        let (length, client) = self.0.recv_from(&mut buffer).expect("no datagram came");
        let text = buffer[..length].strip_suffix(b"\0").expect("a datagram must end in NUL");
        (String::from_utf8(text.to_vec()).unwrap(), client)
    }

    /// The sender of the next `request`. Others are repeats of earlier requests.
    pub fn expect(&self, request: &str) -> SocketAddr {
        eventually(request, || Some(self.receive()).filter(|(text, _)| text == request)).1
    }
}

/// The port that the server keeps for one client.
pub struct Line {
    port: Port,
    pub client: SocketAddr,
}

impl Line {
    pub fn to(client: SocketAddr) -> Self {
        Self { port: Port::open(), client }
    }

    /// Greets the client, and waits for its first command.
    pub fn greet(client: SocketAddr, greeting: &str) -> Self {
        let line = Self::to(client);
        line.send(greeting);
        let opening = line.receive();
        assert!(opening == "(clang (ver 7 8))(ear (off opp))" || opening == "(eye on)", "{opening}");
        line
    }

    pub fn send(&self, text: &str) {
        self.port.send(text, self.client);
    }

    /// The next datagram.
    pub fn receive(&self) -> String {
        let (text, source) = self.port.receive();
        assert_eq!(source, self.client, "the server hears only the address that joined");
        text
    }

    /// All that the client sends before `(bye)`.
    pub fn until_bye(&self) -> Vec<String> {
        std::iter::repeat_with(|| self.receive()).take_while(|text| text != "(bye)").collect()
    }

    pub fn end_match(&self) {
        self.send("(hear 6000 referee time_over)");
    }
}

pub struct Server {
    pub players: Port,
    pub coaches: Port,
}

impl Server {
    pub fn open() -> Self {
        Self { players: Port::open(), coaches: Port::open() }
    }

    pub fn start(&self, arguments: &[&str]) -> Program {
        let ports = ["--port", &self.players.number(), "--coach-port", &self.coaches.number()];
        Program::abc2(&[arguments, &ports].concat())
    }

    /// Admits the first `count` of a team, which must come in order: the goalie first, and the coach twelfth.
    pub fn admit(&self, name: &str, count: usize) -> Vec<Line> {
        let mut lines: Vec<Line> = Vec::new();
        for number in 1..=count {
            let port = if number == 12 { &self.coaches } else { &self.players };
            let request = format!("(init {name} (version 19){})", if number == 1 { " (goalie)" } else { "" });
            let is_new = |client: &SocketAddr| lines.iter().all(|line| line.client != *client);
            let client = eventually("a new client", || Some(port.expect(&request)).filter(is_new));
            let greeting =
                if number == 12 { "(init l ok)".into() } else { format!("(init l {number} before_kick_off)") };
            let line = Line::greet(client, &greeting);
            // A slow server may be silent for long, which spares the tests from keeping twelve clients amused.
            line.send("(server_param (simulator_step 10000))");
            lines.push(line);
        }
        lines
    }
}

/// A running program, which is killed if a test fails before it ends.
pub struct Program {
    child: Child,
    log: fs::File,
}

impl Program {
    pub fn abc2(arguments: &[&str]) -> Self {
        Self::start(Command::new(env!("CARGO_BIN_EXE_abc2")).args(arguments).stdout(Stdio::null()))
    }

    pub fn start(command: &mut Command) -> Self {
        let log = tempfile::NamedTempFile::new().unwrap();
        let writer = fs::File::options().append(true).open(log.path()).unwrap();
        let child = command.stdin(Stdio::null()).stderr(writer).spawn().unwrap();
        Self { child, log: log.into_file() }
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.child.id() as i32), signal).unwrap();
    }

    /// Each child's process id and arguments.
    pub fn children(&self) -> Vec<(Pid, String)> {
        let child = |entry: fs::DirEntry| {
            let id = Pid::from_raw(entry.file_name().to_str()?.parse().ok()?);
            let arguments = fs::read_to_string(entry.path().join("cmdline")).ok()?.replace('\0', " ");
            (status(id)?.1 == self.child.id()).then_some((id, arguments))
        };
        fs::read_dir("/proc").unwrap().flatten().filter_map(child).collect()
    }

    pub fn is_paused(&self) -> bool {
        status(Pid::from_raw(self.child.id() as i32)).is_some_and(|(state, _)| state == "T")
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    /// Standard error so far.
    pub fn log(&mut self) -> String {
        let mut text = String::new();
        self.log.rewind().and_then(|()| self.log.read_to_string(&mut text)).unwrap();
        text
    }

    /// The exit status and standard error.
    pub fn finish(mut self) -> (Option<i32>, String) {
        let status = eventually("the program to end", || self.child.try_wait().unwrap());
        (status.code(), self.log())
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// A process's state and its parent's id.
fn status(id: Pid) -> Option<(String, u32)> {
    let text = fs::read_to_string(format!("/proc/{id}/stat")).ok()?;
    let mut fields = text.rsplit_once(')')?.1.split_whitespace();
    Some((fields.next()?.to_owned(), fields.next()?.parse().ok()?))
}

pub fn are_gone(processes: &[(Pid, String)]) -> bool {
    processes.iter().all(|(id, _)| status(*id).is_none_or(|(state, _)| state == "Z"))
}
