use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::centroid::{Clipped, centroid};
use super::trapezoid::Trapezoid;
use super::{Evaluator, Rules};
use crate::fuzzing::fuzz_text;
use crate::text::FileSet;

pub(crate) const GOALIE: &str = include_str!("../../../tests/fixtures/goalie/goalie.heuristics");

/// An input's membership of `High` is its value.
const HEADER: &str = "* Inputs\n{ A, B, C  High 0 1 1 1 }\n* Outputs\n{ X, Y  Up 0 1 1 2  Down -2 -1 -1 0 }\n* Rules\n";

fn parse(rules: &str) -> Rules {
    Rules::parse("test", &format!("{HEADER}{rules}")).unwrap()
}

fn errors(text: &str) -> String {
    Rules::parse("test", text).unwrap_err().to_string()
}

fn strength(condition: &str, inputs: [f64; 3]) -> f64 {
    let mut evaluator = Evaluator::new(&parse(&format!("if {condition} => X is Up")));
    evaluator.output(0, &mut |input| inputs[input]);
    evaluator.fired().map(|firing| firing.strength).sum()
}

fn from_files(files: &[(&str, &str)]) -> Result<Rules, super::Error> {
    Rules::from_file_set(FileSet::in_memory("", files.iter().copied()), files[0].0)
}

#[test]
fn the_papers_goalie_gives_the_values_of_scikit_fuzzy() {
    let mut evaluator = Evaluator::new(&Rules::parse("goalie", GOALIE).unwrap());
    for [ball, goal, expected] in [
        [50.0, 5.0, -1.0],
        [5.0, 5.0, 1.0],
        [12.0, 5.0, 0.6914],
        [12.0, 13.0, 0.0586],
        [14.0, 30.0, -0.5075],
        [23.0, 12.0, -0.6647],
    ] {
        evaluator.reset();
        let go = evaluator.output(0, &mut |input| [ball, goal][input]);
        assert!((go - expected).abs() < 1e-3, "DB={ball} DG={goal} gave {go}");
    }
}

#[test]
fn the_centroid_agrees_with_numerical_integration() {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    for _ in 0..300 {
        // Whole corners and coarse heights make vertical sides, shared corners and ties common.
        let mut labels = Vec::new();
        for _ in 0..random.random_range(1..=5) {
            let mut corners = [0; 4].map(|_| f64::from(random.random_range(-4..4)));
            corners.sort_by(f64::total_cmp);
            corners[3] = corners[3].max(corners[0] + 1.0);
            labels.push((Trapezoid(corners), f64::from(random.random_range(1..=8)) / 8.0));
        }
        let (mut area, mut moment) = (0.0, 0.0);
        for step in 0..8000 {
            let x = (f64::from(step) + 0.5) / 1000.0 - 4.0;
            let height = labels.iter().map(|(shape, height)| shape.membership(x).min(*height)).fold(0.0, f64::max);
            (area, moment) = (area + height, moment + height * x);
        }
        let clipped: Vec<_> = labels.iter().map(|(shape, height)| Clipped::new(shape, *height)).collect();
        assert!((centroid(&clipped) - moment / area).abs() < 1e-5, "{labels:?}");
    }
}

#[test]
fn operators_bind_as_in_logic() {
    for (condition, expected) in [
        ("A is High & B is High", 0.25),
        ("A is High or B is High", 0.5),
        ("not A is High", 0.75),
        ("A IS NOT high", 0.75),
        ("not A is not High", 0.25),
        ("C is High | A is High and B is High", 0.875),
        ("(C is High or A is High)&B is High", 0.5),
        ("not (A is High & C is High)", 0.75),
        ("not (A is High\n or C is High)", 0.125),
    ] {
        assert_eq!(strength(condition, [0.25, 0.5, 0.875]), expected, "{condition}");
    }
}

#[test]
fn an_unknown_input_fails_every_test() {
    for condition in ["A is High", "A is not High", "not (A is High or B is High)"] {
        assert_eq!(strength(condition, [f64::NAN, 0.0, 0.0]), 0.0, "{condition}");
    }
}

#[test]
fn inputs_are_fetched_once_and_only_if_they_matter() {
    let rules =
        parse("if A is High & B is High => X is Up\nif A is not High => X is Down & Y is Up\nif C is High => Y is Up");
    let mut evaluator = Evaluator::new(&rules);
    let mut asked = Vec::new();
    let mut fetch = |input| {
        asked.push(input);
        0.0
    };
    assert_eq!(evaluator.output(0, &mut fetch), -1.0);
    assert_eq!(evaluator.inputs_read().collect::<Vec<_>>(), [("A", 0.0)]);
    assert_eq!(evaluator.output(1, &mut fetch), 1.0);
    assert_eq!(asked, [0, 2]);
}

#[test]
fn no_rule_firing_gives_zero() {
    assert_eq!(Evaluator::new(&parse("if A is High => X is Up")).output(0, &mut |_| 0.0), 0.0);
}

#[test]
fn fired_rules_tell_where_they_stand() {
    let mut evaluator = Evaluator::new(&Rules::parse("goalie", GOALIE).unwrap());
    evaluator.output(0, &mut |input| [11.5, 5.0][input]);
    let fired =
        evaluator.fired().map(|it| (it.strength, it.rule.file(), it.rule.line(), it.rule.text(), it.rule.comment()));
    let expected = [
        (0.5, "goalie", 21, "if DB is F & DG is N => GO is E", "Stay at home while the ball is far."),
        (0.7, "goalie", 23, "if DB is N => GO is I", "Go for it."),
    ];
    assert_eq!(fired.collect::<Vec<_>>(), expected);
}

#[test]
fn a_file_is_included_once_and_its_labels_can_be_redrawn() {
    let shared = format!("{HEADER}if A is High => X is Up & Y is Up");
    let rules = from_files(&[
        ("top", "* Include\nleft\nSHARED\n* Outputs\n{ X Up 4 5 5 6 }"),
        ("left", "* Include\nshared"),
        ("heuristics/shared", &shared),
    ]);
    let rules = rules.unwrap();
    assert_eq!(rules.rules().iter().map(|rule| rule.file()).collect::<Vec<_>>(), ["heuristics/shared"]);
    assert_eq!([0, 1].map(|output| Evaluator::new(&rules).output(output, &mut |_| 1.0)), [5.0, 1.0]);
}

#[test]
fn includes_may_not_go_round_or_leave_the_folder() {
    let error = from_files(&[("a", "* Include\nb\n../c\n/c"), ("b", "* Include\na")]).unwrap_err().to_string();
    assert!(error.contains("b:2: error: files include each other in a cycle: a -> b -> a"), "{error}");
    assert_eq!(error.matches("is outside the folder").count(), 2, "{error}");
}

#[test]
fn all_errors_come_at_once_with_line_text_and_suggestion() {
    let text = GOALIE.replace("N 0 2 10 15", "N 0 10 2 15").replace("DG is F", "DGG is F").replace("is E", "is EE");
    assert_eq!(
        errors(&text),
        "found 3 errors\n\
         test:5: error: the corners of `N` must ascend or descend, not both\n    N 0 10 2 15\n\
         test:20: error: `DGG` is not defined under `* Inputs`; did you mean `DG`?\n    \
         if DB is F & DGG is F => GO is D\n\
         test:21: error: `GO` has no label `EE`, only D, E, I; did you mean `E`?\n    if DB is F & DG is N => GO is EE"
    );
}

#[test]
fn each_slip_has_a_message_that_names_it() {
    for (right, wrong, message) in [
        ("2 2.1", "2 2,1", "`2,1` could be one number or several"),
        ("2 2.1", "2", "needs four corners, and has 3"),
        ("2 2.1", "2 1e300", "too large"),
        ("F 8 15", "N 8 15", "already has the label `N`, on line 5"),
        ("-0.5 -0.2 0.2 0.5", "0 0 0 0", "needs some width"),
        ("130 }\n{ DG", "130\n{ DG", "test:3: error: this `{` is never closed"),
        ("it.\n}", "it.", "test:17: error: this `{` is never closed"),
        ("VF => GO", "VF GO", "expected `=>`, found `GO`"),
        ("if DB is VF", "if (DB is VF", "expected `)`, found `=>`"),
        ("if DB is N", "DB is N", "test:23: error: expected `&`, or `if`"),
        ("GO is I", "GO is", "expected a label, but the rule ends"),
        ("* Outputs", "* Ouputs", "did you mean `* Outputs`?"),
        ("* Inputs", "* Version\n2\n* Inputs", "format version 2, and this abc2 reads 1"),
    ] {
        let error = errors(&GOALIE.replace(right, wrong));
        assert!(error.contains(message), "{wrong}: {error}");
    }
}

#[test]
fn limits_are_enforced() {
    let rule = "if A is High => X is Up\n";
    assert_eq!(parse(&rule.repeat(10_000)).rules().len(), 10_000);
    assert!(errors(&format!("{HEADER}{}", rule.repeat(10_001))).contains("more rules than the limit of 10000"));
    for opener in ["(", "not "] {
        assert!(errors(&format!("{HEADER}if {}", opener.repeat(50_000))).contains("deeper than the limit of 32"));
    }
    let labels: String = (0..33).map(|label| format!("L{label} 0 1 2 3\n")).collect();
    assert!(errors(&format!("* Inputs\n{{ A {labels} }}")).contains("limit of 32"));
    assert!(errors(&"stray\n".repeat(5000)).starts_with("found 1 error"));
    assert!(errors(&format!("{HEADER}{}", "if stray\n".repeat(5000))).starts_with("stopped after 100 errors"));
    let chain: Vec<_> = (0..20).map(|link| (link.to_string(), format!("* Include\n{}", link + 1))).collect();
    let chain: Vec<_> = chain.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    assert!(from_files(&chain).unwrap_err().to_string().contains("deeper than the limit of 16"));
}

#[test]
fn fuzz_rule_files() {
    let other = format!("* Version\n1\n{HEADER}if not (A is High or B is not High) and C is High ⇒ X is Up, Y is Down");
    fuzz_text(&[GOALIE, &other], |text| match Rules::parse("test", text) {
        Ok(rules) => {
            let mut evaluator = Evaluator::new(&rules);
            assert!((0..rules.outputs().len()).all(|output| evaluator.output(output, &mut |_| 12.0).is_finite()));
        }
        Err(error) => assert!(error.problems().iter().any(|problem| !problem.is_warning())),
    });
}
