//! A scratch folder with a studio running in it.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

pub const LAYER: &str = "* Extends\nbuiltin\n";

pub struct Scratch {
    folder: TempDir,
    studio: Option<Child>,
    pub host: String,
    pub token: String,
}

pub struct Answer {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Scratch {
    /// With these files in it, and no studio yet.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let scratch =
            Self { folder: tempfile::tempdir().unwrap(), studio: None, host: String::new(), token: String::new() };
        files.iter().for_each(|(path, text)| scratch.write(path, text));
        scratch
    }

    /// With the studio open on an empty layer in `team`.
    pub fn with_layer() -> Self {
        Self::with(&[("team/team.tactics", LAYER)]).open(&["team"])
    }

    pub fn open(self, arguments: &[&str]) -> Self {
        let command = self.abc2(&[&["studio", "--no-open", "--jobs", "1"], arguments].concat());
        self.start(command)
    }

    pub fn start(mut self, mut command: Command) -> Self {
        let studio = self.studio.insert(command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
        let mut address = String::new();
        BufReader::new(studio.stdout.as_mut().unwrap()).read_line(&mut address).unwrap();
        let ["http:", "", host, token, "\n"] = address.split('/').collect::<Vec<_>>()[..] else { panic!("{address}") };
        (self.host, self.token) = (host.into(), token.into());
        self
    }

    pub fn abc2(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_abc2"));
        command.current_dir(&self.folder).args(arguments);
        command
    }

    /// The standard output of a command that must succeed.
    pub fn output(&self, arguments: &[&str]) -> String {
        let output = self.abc2(arguments).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.folder.path().join(path)
    }

    pub fn write(&self, path: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), bytes).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    /// `line` is the method and the path. Each of `headers` ends in CRLF.
    pub fn send(&self, line: &str, headers: &str, body: &str) -> Answer {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let fixed = format!("Connection: close\r\nContent-Type: application/json\r\nContent-Length: {}", body.len());
        // The studio may answer, and hang up, before it has read all of a request that it refuses.
        let _ = stream.write_all(format!("{line} HTTP/1.1\r\n{headers}{fixed}\r\n\r\n{body}").as_bytes());
        let mut bytes = Vec::new();
        let _ = stream.read_to_end(&mut bytes);
        let text = String::from_utf8_lossy(&bytes);
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Answer { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    pub fn get(&self, path: &str) -> Answer {
        self.send(&format!("GET /{}/{path}", self.token), &format!("Host: {}\r\n", self.host), "")
    }

    pub fn post(&self, name: &str, request: &Value) -> Answer {
        self.send(
            &format!("POST /{}/api/{name}", self.token),
            &format!("Host: {}\r\n", self.host),
            &request.to_string(),
        )
    }

    pub fn call(&self, name: &str, request: Value) -> Value {
        let answer = self.post(name, &request);
        assert_eq!(answer.status, 200, "{name}: {}", answer.body);
        serde_json::from_str(&answer.body).unwrap()
    }

    /// Why a call is refused.
    pub fn refusal(&self, name: &str, request: Value) -> String {
        let answer = self.post(name, &request);
        assert_eq!(answer.status, 422, "{name}: {}", answer.body);
        answer.body
    }

    /// One of the team's own files, as the page gets it.
    pub fn own(&self, path: &str) -> Value {
        let listing = self.call("team", json!({}));
        listing["own"].as_array().unwrap().iter().find(|file| file["path"] == path).cloned().unwrap_or_default()
    }

    /// Saves texts over whatever is on disk now.
    pub fn save(&self, texts: &Value) {
        let file = |(path, text): (&String, &Value)| json!({ "path": path, "text": text, "version": self.own(path)["version"] });
        let files: Vec<Value> = texts.as_object().unwrap().iter().map(file).collect();
        assert_eq!(self.call("save", json!({ "files": files }))["conflicts"], json!([]));
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if let Some(studio) = &mut self.studio {
            let _ = studio.kill().and_then(|()| studio.wait());
        }
    }
}
