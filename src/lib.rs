//! A RoboCup 2D soccer team, and the three engines that it is built on.

mod geometry;

mod physics;

mod protocol;

mod steering;
