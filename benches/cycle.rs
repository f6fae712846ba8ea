//! The parts of a player's cycle, and a step of the server: `cargo bench --features benchmarks`.

criterion::criterion_group!(cycle, abc2::benchmarks::run);
criterion::criterion_main!(cycle);
