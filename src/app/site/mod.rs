//! A page that is served on loopback, to whoever has its address. The studio and a live match are such pages.

mod browser;
mod guard;

use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;

use anyhow::Context;
use axum::extract::DefaultBodyLimit;
use axum::routing::MethodRouter;
use axum::{Router, middleware};

use guard::Guard;

const LARGEST_REQUEST_BYTES: usize = 8 << 20;

pub(super) struct Site {
    listener: TcpListener,
    guard: Guard,
}

impl Site {
    /// Prints the address as a line of standard output. Port 0 is any free one.
    pub(super) fn open(port: u16, opens_browser: bool) -> anyhow::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let listener = listener.with_context(|| format!("cannot listen on port {port}; choose another with --port"))?;
        listener.set_nonblocking(true)?;
        let mut guard = Guard::new(listener.local_addr()?.port());
        println!("{}", guard.address());
        if opens_browser {
            guard.open_browser();
        }
        Ok(Self { listener, guard })
    }

    /// Serves each route at its path below the address, until `end` is ready.
    pub(super) fn serve<State: Clone + Send + Sync + 'static>(
        self,
        routes: impl IntoIterator<Item = (&'static str, MethodRouter<State>)>,
        state: State,
        end: impl Future<Output = ()>,
    ) -> anyhow::Result<()> {
        let Self { listener, guard } = self;
        let add = |router: Router<State>, (path, route)| router.route(&format!("/{}/{path}", guard.token), route);
        let router = routes.into_iter().fold(Router::new(), add).layer(DefaultBodyLimit::max(LARGEST_REQUEST_BYTES));
        let router = router.layer(middleware::from_fn_with_state(Arc::new(guard), guard::admit)).with_state(state);
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
            tokio::select! {
                served = axum::serve(tokio::net::TcpListener::from_std(listener)?, router) => Ok(served?),
                () = end => Ok(()),
            }
        })
    }
}
