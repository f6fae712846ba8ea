//! `abc2 studio`, spoken to over HTTP as its page does. tests/browser/studio.test.js uses the page itself.

mod board;
mod guards;
mod layers;
mod pages;
mod saving;
mod scouting;
mod scratch;
mod trials;
