//! Which requests are served. Any web page can send one to loopback, and so can any user of this machine.

use std::sync::{Arc, Mutex, PoisonError};

use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::{self, HeaderName, HeaderValue};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use rand::Rng;
use rand::TryRngCore;
use rand::rngs::OsRng;
use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;

use super::browser;

/// The query with which a browser comes from the file that it was given.
const ARRIVAL: &str = "opened";

/// For every answer that has not set its own. The editor writes its styles into the page.
const HEADERS: [(HeaderName, &str); 4] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    (header::REFERRER_POLICY, "same-origin"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::CACHE_CONTROL, "no-store"),
];

pub(super) struct Guard {
    pub(super) token: String,
    port: u16,
    opening: Mutex<Option<NamedTempFile>>,
}

impl Guard {
    pub(super) fn new(port: u16) -> Self {
        Self { token: format!("{:032x}", OsRng.unwrap_err().random::<u128>()), port, opening: Mutex::default() }
    }

    pub(super) fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    pub(super) fn open_browser(&mut self) {
        self.opening = browser::open(&format!("{}?{ARRIVAL}", self.address())).into();
    }

    fn is_own_host(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        ["127.0.0.1", "localhost"].contains(&name) && port == self.port.to_string()
    }

    fn refusal(&self, request: &Request) -> Option<&'static str> {
        let value = |name| request.headers().get(name).map(|value: &HeaderValue| value.to_str().unwrap_or_default());
        let Some(host) = value(header::HOST).filter(|host| self.is_own_host(host)) else {
            return Some("abc2 answers only to its own address.");
        };
        if value(header::ORIGIN).is_some_and(|origin| origin.strip_prefix("http://") != Some(host)) {
            return Some("abc2 answers only to its own page.");
        }
        // Comparing digests takes a time that says nothing about the token.
        let given = request.uri().path().split('/').nth(1).unwrap_or_default();
        (Sha256::digest(given) != Sha256::digest(&self.token))
            .then_some("This address lacks the token. Use the one that abc2 printed.")
    }
}

pub(super) async fn admit(State(guard): State<Arc<Guard>>, request: Request, next: Next) -> Response {
    let mut response = match guard.refusal(&request) {
        Some(reason) => (StatusCode::FORBIDDEN, reason).into_response(),
        None => {
            if request.uri().query() == Some(ARRIVAL) {
                guard.opening.lock().unwrap_or_else(PoisonError::into_inner).take();
            }
            next.run(request).await
        }
    };
    for (name, value) in HEADERS {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}
