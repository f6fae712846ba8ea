use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::Formation;
use crate::fuzzing::fuzz_text;
use crate::soccer::geometry::Vector;
use crate::text::{Error, FileSet, Problems};

const BALLS: [(f64, f64); 5] = [(-50.0, -30.0), (-50.0, 30.0), (50.0, -30.0), (50.0, 30.0), (0.0, 0.0)];

/// Linear in the ball, so that every triangulation must give it back exactly. 2 mirrors 3, 4 mirrors 5, and so on.
fn home(number: u8, ball: Vector) -> Vector {
    let rank = f64::from(number / 2);
    Vector::new(rank * 4.5 - 30.0, if number.is_multiple_of(2) { -rank } else { rank }) + ball * 0.25
}

fn each_player(write: impl Fn(u8) -> String, separator: &str) -> String {
    (1..=11).map(write).collect::<Vec<_>>().join(separator)
}

/// `player` is a pattern in which N, X and Y are filled in.
fn players(ball: (f64, f64), player: &str, separator: &str) -> String {
    let write = |number| {
        let Vector { x, y, .. } = home(number, Vector::new(ball.0, ball.1));
        player.replace('N', &number.to_string()).replace('X', &x.to_string()).replace('Y', &y.to_string())
    };
    each_player(write, separator)
}

fn pair(number: u8) -> String {
    (if number.is_multiple_of(2) { -1 } else { i32::from(number) - 1 }).to_string()
}

fn json(balls: &[(f64, f64)]) -> String {
    let roles = each_player(|n| format!(r#"{{ "number": {n}, "name": "a \"b\", c", "pair": {} }}"#, pair(n)), ",\n");
    let sample = |&(x, y): &(f64, f64)| {
        format!("{{ \"ball\": {{ \"x\": {x}, \"y\": {y} }},\n{} }}", players((x, y), r#""N": {"x":X,"y":Y}"#, ",\n"))
    };
    let data = balls.iter().map(sample).collect::<Vec<_>>().join(",\n");
    format!("{{ \"method\": \"DelaunayTriangulation\",\n\"role\": [{roles}],\n\"data\": [{data}] }}")
}

fn csv() -> String {
    let rows = BALLS.map(|(x, y)| format!("0,{x},{y},{}\n", players((x, y), "X,Y", ","))).concat();
    let (numbers, columns) = (each_player(|n| n.to_string(), ","), each_player(|n| format!("{n}X,{n}Y"), ","));
    let pairs = each_player(pair, ",");
    format!(
        "# today\nMethod,DelaunayTriangulation\nRoleNumber,{numbers}\nSymmetryNumber,{pairs}\nSampleData\nSize,5\n\
         idx,ballX,ballY,{columns}\n{rows}"
    )
}

fn version_one() -> String {
    let rows = BALLS.map(|(x, y)| format!("{x} {y} {}\n", players((x, y), "X Y", " "))).concat();
    format!("Formation DelaunayTriangulation\n{}\n{rows}End\n", each_player(|n| format!("Role {}", pair(n)), " "))
}

fn sectioned(version: u8) -> String {
    let roles = each_player(|n| format!("{n} {} Role {}", if version == 3 { "MF" } else { "" }, pair(n)), "\n");
    let samples = BALLS.map(|(x, y)| format!("----- 0 -----\nBall {x} {y}\n{}\n", players((x, y), "N X Y", "\n")));
    format!(
        "Formation DelaunayTriangulation {version}\nBegin Roles\n{roles}\nEnd Roles\n\
         Begin Samples 2 5\n{}End Samples\nEnd\n",
        samples.concat()
    )
}

fn static_formats() -> [String; 3] {
    [
        format!("Formation Static\n# a comment\n{}", players((0.0, 0.0), "N Some role X Y", "\n")),
        format!("Method,Static\nPosition,{}", players((0.0, 0.0), "X,Y", ",")),
        json(&[(0.0, 0.0)]).replace("DelaunayTriangulation", "Static"),
    ]
}

fn read(text: &str) -> Result<Formation, Error> {
    let mut problems = Problems::default();
    let formation = Formation::read(&FileSet::in_memory("", [("test", text)]).open("test")?, &mut problems);
    Ok(problems.finish(formation)?.0)
}

fn assert_homes(formation: &Formation, ball: Vector, as_if_at: Vector) {
    for (number, position) in (1..).zip(formation.positions(ball)) {
        assert!(position.distance(home(number, as_if_at)) < 1e-6, "{number} is at {position:?} for {ball:?}");
    }
}

#[test]
fn every_format_gives_the_same_positions_however_it_was_saved() {
    let semicolons = csv().replace(',', ";").replace('.', ",");
    let padded = format!("My formation;;\n;;;\n{}", semicolons.replace('\n', ";;;\n"));
    let quoted = format!("\"{}\"", semicolons.trim().replace(';', "\",\"").replace('\n', "\"\n\""));
    let tabs = csv().replace(',', "\t");
    for clean in [json(&BALLS), csv(), semicolons, padded, quoted, tabs, version_one(), sectioned(2), sectioned(3)] {
        let untidy = clean.to_uppercase().replace('-', "−").replace(' ', "\u{a0}").replace('\n', " \r\r");
        for text in [clean, untidy] {
            let ball = Vector::new(13.0, -7.0);
            assert_homes(&read(&text).expect(&text), ball, ball);
        }
    }
    for text in static_formats() {
        assert_homes(&read(&text).expect(&text), Vector::new(13.0, -7.0), Vector::ZERO);
    }
}

#[test]
fn any_ball_is_interpolated_or_brought_to_the_hull() {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let mut balls = BALLS.to_vec();
    balls.extend((0..120).map(|_| (random.random_range(-50.0..50.0), random.random_range(-30.0..30.0))));
    let formation = read(&json(&balls)).unwrap();
    let anywhere = (0..3000).map(|_| (random.random_range(-70.0..70.0), random.random_range(-50.0..50.0)));
    for (x, y) in anywhere.chain(balls) {
        assert_homes(&formation, Vector::new(x, y), Vector::new(x.clamp(-50.0, 50.0), y.clamp(-30.0, 30.0)));
    }
    assert!(formation.positions(Vector::new(f64::NAN, f64::INFINITY))[4].length().is_finite());
}

#[test]
fn only_the_triangle_around_the_ball_counts() {
    let moved = read(&sectioned(2).replace("Ball 0 0\n1 -30 0", "Ball 0 0\n1 -20 0")).unwrap();
    for (x, y, share) in [(0.0, 0.0, 1.0), (25.0, 5.0, 0.5), (-10.0, 24.0, 0.2), (50.0, 0.0, 0.0)] {
        let ball = Vector::new(x, y);
        assert!((moved.positions(ball)[0].x - home(1, ball).x - 10.0 * share).abs() < 1e-9, "{ball:?}");
    }
}

#[test]
fn samples_in_a_row_or_repeated_still_work() {
    let in_a_row = read(&json(&[(-20.0, 0.0), (20.0, 0.0), (0.0, 0.0), (0.0, 0.0)])).unwrap();
    assert_homes(&in_a_row, Vector::new(7.0, 9.0), Vector::new(7.0, 0.0));
    assert_homes(&read(&json(&[(3.0, 4.0); 2])).unwrap(), Vector::ZERO, Vector::new(3.0, 4.0));
}

#[test]
fn mirrored_positions_are_listed_together() {
    let formation = read(&csv()).unwrap();
    let placements = formation.placements();
    // Two pairs of samples, and in the middle one five pairs of players and the goal keeper.
    assert_eq!(placements.len(), 2 * 11 + 5 + 1);
    for placement in placements {
        let (point, mirror) = (placement.point, placement.mirror.unwrap());
        assert_eq!((point.x.value, point.y.value), (mirror.x.value, -mirror.y.value));
        assert_eq!(point.y.span.bytes == mirror.y.span.bytes, placement.number == 1 && placement.ball == Vector::ZERO);
    }
}

#[test]
fn each_slip_has_a_message_that_names_it() {
    let many: Vec<_> = (0..2001).map(|index| (f64::from(index % 50), f64::from(index / 50))).collect();
    for (text, message) in [
        (String::new(), "not a formation"),
        (csv().replace('.', ","), "test:8: error: expected 24 coordinates, found"),
        (csv().replace("Size,5", "Size,6"), "test:6: error: this says 6 samples, but the file has 5"),
        (csv().replace("ballX,ballY", "ballY,ballX"), "the columns must be"),
        (csv().replace("-42.5", "-425"), "`-425` is far off the pitch"),
        (csv().replace("-42.5", ""), "a number is missing"),
        (csv().replace("0,0,0,", "0,50,30,"), "the sample on line 11 has the same ball"),
        (csv().replace("Delaunay", "Delauny"), "did you mean `DelaunayTriangulation`?"),
        (sectioned(2).replace("\n1 -30 0", ""), "player 1 has no position here"),
        (sectioned(2).replace("\n1 -30 0", "\n2 -30 0"), "player 2 already has a position"),
        (sectioned(4), "from 0 to 3, not `4`"),
        (version_one().replace("End", ""), "was it cut short?"),
        (json(&BALLS).replace("] }", "]"), "was it cut short?"),
        (json(&BALLS).replace("42.5", "42,5"), "JSON has no decimal comma"),
        (json(&BALLS).replace("\"y\":0}", "\"y\":0, \"y\":1}"), "\"y\" is given twice"),
        (json(&[]), "has no positions"),
        (json(&many), "more than the limit of 2000"),
        (format!("{{\"a\":{}", "[".repeat(100_000)), "nesting depth exceeded"),
    ] {
        let error = read(&text).expect_err(message).to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn one_cause_gives_one_error() {
    let each_row = |edit: fn(&str) -> String| {
        let is_in_table = |line: &str| line.starts_with(['0', 'i']);
        csv().lines().map(|line| if is_in_table(line) { edit(line) } else { line.into() } + "\n").collect::<String>()
    };
    for (text, message) in [
        (each_row(|row| format!("{row},Remarks")), "has no column `Remarks`"),
        (each_row(|row| format!("Remarks,{row}")), "has no column `Remarks`"),
        (each_row(|row| format!("{row},ok")).replace("11Y,ok", "11Y"), "`ok` stands after the last coordinate"),
        (each_row(|row| row.rsplit_once(',').unwrap().0.into()), "the column `11y` is missing"),
        (csv().replace('.', ","), "decimal commas need semicolons between the cells (and likewise in 4 more places)"),
        (json(&BALLS).replace("\"x\"", "\"east\""), "\"x\" is missing here (and likewise in 4 more places)"),
        (sectioned(2).replace("Ball", "Ball at"), "expected `Ball`, x and y"),
        ("[Lines]\n10 11\n[Start]\n-50 0".into(), "not a formation in a format that abc2 reads"),
    ] {
        let error = read(&text).expect_err(message);
        assert!(error.problems().len() == 1 && error.to_string().contains(message), "{error}");
    }
}

#[test]
fn fuzz_formation_files() {
    let samples = [&static_formats()[..], &[json(&BALLS[2..]), csv(), version_one(), sectioned(3)]].concat();
    fuzz_text(&samples, |text| match read(text) {
        Ok(formation) => {
            assert!(formation.positions(Vector::new(9.0, 3.0)).iter().all(|position| position.length() < 150.0));
            assert!(!formation.placements().is_empty());
        }
        Err(error) => assert!(error.problems().iter().any(|problem| !problem.is_warning())),
    });
}

#[test]
fn version_0_is_read_as_no_version() {
    let players: String = (1..=11).map(|number| format!("{number} Role -{number} 2\n")).collect();
    let source = crate::text::Source::named("a.conf", &format!("Formation Static 0\n{players}"));
    let formation = Formation::read(&source, &mut Problems::default()).unwrap();
    assert_eq!(formation.positions(Vector::ZERO)[10], Vector::new(-11.0, 2.0));
}
