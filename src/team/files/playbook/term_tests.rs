//! The terms, held against a pitch that is laid out by hand.

use crate::fuzzing::fuzz_text;
use crate::soccer::gamelog::{Flags, Frame};
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::{PlayMode, Side};
use crate::team::files::tests::try_layer;
use crate::team::files::{Asked, Team};
use crate::team::inquiry::{Answers, Inquiry};
use crate::team::skills::vocabulary;
use crate::text::Source;

/// Our n stands at (4n - 30, 2n), their n at (5n - 20, -n), and the ball at (10, 20).
fn pitch(side: Side) -> Frame {
    let mut frame = Frame { mode: PlayMode::PlayOn, ball: Vector::new(10.0, 20.0) * side.sign(), ..Frame::default() };
    for (slot, player) in frame.players.iter_mut().enumerate() {
        let (own_side, number) = Frame::identity(slot);
        let n = f64::from(number);
        player.position =
            if own_side == side { Vector::new(4.0 * n - 30.0, 2.0 * n) } else { Vector::new(5.0 * n - 20.0, -n) }
                * side.sign();
        player.flags = if number == 1 { Flags::STAND | Flags::GOALIE } else { Flags::STAND };
    }
    frame
}

fn ask(terms: &str, when: Option<&str>, subject: &str, side: Side, frames: &[Frame]) -> Answers {
    let (team, lines) = (Team::builtin().unwrap(), |text| Source::named("test", text).lines());
    let asked = Asked { when: when.map(|when| lines(when).remove(0)), subject: lines(subject).remove(0) };
    let playbook = team.asked(&[asked], &lines(terms), vocabulary()).unwrap_or_else(|error| panic!("{error}"));
    let mut inquiry = Inquiry::new(&team, &playbook, side, &Default::default());
    frames.iter().for_each(|frame| inquiry.observe(frame));
    inquiry.finish()[0]
}

#[test]
fn measures_places_and_groups_come_to_what_the_pitch_shows_from_either_side() {
    let terms = "Gap = Ball_X - Depth\nDepth = mean(x of Defenders)\nHole = Ball + 8 4\nFront = Outfield ahead of our 8\nDeep_Line = Depth < -10";
    for (subject, expected) in [
        ("2 + 3 * 4 - 10 / 5", 12.0),
        ("(2 + 3) * -Ball_X", -50.0),
        ("Ball_X+5", 15.0),
        ("Ball_X -5", 5.0),
        ("abs(min(Depth, 3)) + max(1, 2)", 18.0),
        ("Gap", 26.0),
        ("x(Hole) + y(Hole)", 42.0),
        ("x(Ball - 8 4) + y(Ball - 8 4)", 26.0),
        ("y(Far_Post) + x(Their_Penalty_Spot)", 34.49),
        ("distance(our 10 to 13 24)", 5.0),
        ("x(between(our 5 and Ball, 0.25)) + y(point(1, Ball_Y))", 15.0),
        ("count(Front)", 3.0),
        ("count(Everyone within 4.5 of Ball)", 3.0),
        ("count(Everyone beyond 4.5 of Ball except Defenders)", 4.0),
        ("count(Their_Outfield in Their_Half behind their 9)", 5.0),
        ("count(Players outside of Ball)", 1.0),
        ("count(Outfield where Own_X > 0 & Number is not 9)", 3.0),
        ("rank(our 8 in Outfield by distance to Ball)", 4.0),
        ("rank(Left_Winger in Forwards by -Own_Y)", 3.0),
        ("most(y of Opponents) + least(x of Their_Outfield)", -11.0),
        ("Number(nearest(Opponents to Ball)) + Number(furthest(Everyone from Ball))", 6.0),
        ("x(last(Midfielders by x)) + x(middle(Front)) + x(Their_Goalie)", -3.0),
        ("Deep_Line & our 11 is Right & Ball is not Left or Centre", 1.0),
        ("nearest(Everyone to Ball) is 10 & our 3 is Defenders & not our 3 is within 5 of Ball", 1.0),
        ("(Ball_X + 1) * 2 > 21 & (Ball_Y < 0 or Deep_Line)", 1.0),
        ("Number is 7 & Me is ahead of our 7", 0.0),
    ] {
        for side in Side::BOTH {
            let answers = ask(terms, None, subject, side, &[pitch(side)]);
            assert!(answers.cycles == 1 && (answers.sum - expected).abs() < 1e-9, "{subject}: {answers:?}");
        }
    }
}

#[test]
fn what_is_unknown_fails_a_test_either_way_and_is_left_out_of_a_mean() {
    let frames = [pitch(Side::Left)];
    for subject in
        ["x(who(they score)) > 0", "not x(who(they score)) > 0", "1 / 0 > 0", "rank(our 1 in Outfield by x) < 20"]
    {
        assert_eq!(ask("", None, subject, Side::Left, &frames).sum, 0.0, "{subject}");
    }
    assert_eq!(ask("", None, "mean(x of Opponents in Our_Box)", Side::Left, &frames).cycles, 0);
}

#[test]
fn memories_count_from_the_touches_and_a_question_can_look_ahead() {
    // Our 7 kicks in cycle 2, our 9 in 5, their 4 in 8, and our 7 again in 12.
    let frames: Vec<Frame> = (1..=20)
        .map(|cycle| {
            let mut frame = Frame { ball: Vector::new(cycle.into(), 0.0), ..pitch(Side::Left) };
            let kicker = [(2, 6), (5, 8), (8, 14), (12, 6)].into_iter().find(|(when, _)| *when == cycle);
            kicker.into_iter().for_each(|(_, slot)| frame.players[slot].flags = Flags::STAND | Flags::KICK);
            frame
        })
        .collect();
    for (cycle, subject, expected) in [
        (10, "cycles since we lose the ball", 2.0),
        (7, "cycles since we lose the ball", 9999.0),
        (20, "times we kick", 3.0),
        (20, "times (Ball_X > 3)", 1.0),
        (20, "cycles while (not Attacking)", 5.0),
        (20, "who(we pass) + who(we receive) + who(they win the ball)", 20.0),
        (20, "mean(Ball_X when we kick)", 19.0 / 3.0),
        (20, "latest(Ball_X when they kick)", 8.0),
        (5, "cycles until we kick", 7.0),
        (13, "cycles until we kick", 300.0),
    ] {
        let when = format!("Ball_X > {cycle} - 0.5 & Ball_X < {cycle} + 0.5");
        assert_eq!(ask("", Some(&when), subject, Side::Left, &frames).sum, expected, "{subject}");
    }
    let held = ask("", None, "Attacking", Side::Left, &frames);
    assert_eq!((held.cycles, held.sum, held.times), (20, 15.0, 2));
    assert_eq!(ask("", Some("Line is Defender"), "Own_X", Side::Left, &frames).cycles, 80);
}

#[test]
fn a_mistake_is_named_with_its_line_and_cause() {
    let rule = |text: &str| format!("* Rules\n{text}");
    let chain: String = (1..=11).map(|step| format!("T{step} = T{} + 1\n", step - 1)).collect();
    for (text, cause) in [
        (rule("if count(Oponents) > 1 => Pass is Up"), "Opponents"),
        (rule("if Opponents_Near_Me >= 3 => Pass is Up"), "there is no input called"),
        (rule("if cuont(Opponents) > 1 => Pass is Up"), "no function called `cuont`"),
        (rule("if Ball_X-5 > 1 => Pass is Up"), "spaces round"),
        (rule("if Opponents > 1 => Pass is Up"), "is a group"),
        (rule("if Ball > 1 => Pass is Up"), "`is` after the place"),
        (rule("if Ball is Far_Sid => Pass is Up"), "Far_Side"),
        (rule("if x(Player) > 1 => Pass is Up"), "each member of a group"),
        (rule("if count(Outfield where Stamina > 0.5) > 1 => Pass is Up"), "cannot be known of another player"),
        (rule("if cycles until we score < 9 => Pass is Up"), "only a log knows"),
        (rule("if cycles since (Pass.Length > 9) < 9 => Pass is Up"), "cannot be remembered"),
        (rule("if cycles since we lost the ball < 9 => Pass is Up"), "`lose the ball`"),
        (rule("if Pass.Target is Far_Side => Role is 6"), "cannot decide `Role`"),
        (rule("always => Run to Ball + 8"), "a second number"),
        (rule("always => Run to Their_Box"), "is a zone"),
        (rule("always => Pass to their 9"), "nobody can `Pass to their 9`"),
        (rule("always => Press 9"), "write `their 9`"),
        (rule("always => Formation is 4-4-3"), "add up to 10"),
        (rule("always => Enter Pressing\nif Phase is Presing => Pass is Up"), "no rule says `Enter Presing`"),
        (rule("always => Pass is Up & Call Pressing"), "a rule to themselves"),
        (rule(&format!("if {}1{} > 0 => Pass is Up", "abs(".repeat(40), ")".repeat(40))), "limit of 32"),
        (
            rule(
                "if count(Players where count(Players where count(Players behind Player) > 1 & Own_X > 0) > Own_X) > 1 => Pass is Up",
            ),
            "limit of 20000",
        ),
        ("* Terms\nOne = Two\nTwo = One".into(), "by way of itself"),
        ("* Terms\nBall_X = 3".into(), "is an input already"),
        ("* Terms\nOne = 1\nOne = 2".into(), "already has a term"),
        (format!("* Terms\nT0 = 1\n{chain}"), "limit of 10"),
        (format!("* Terms\n{}", (0..201).map(|index| format!("T{index} = 1\n")).collect::<String>()), "limit of 200"),
        ("* Expect\nBall_X > 0".into(), "expected a bar"),
        ("* Expect\nBall_X at least 4%".into(), "`on average`"),
        ("* Expect\nPass.Length > 9 in at least 4%".into(), "cannot be read from a log"),
    ] {
        let error = try_layer(&text, &[]).expect_err(&text);
        let problem = error.problems().iter().find(|problem| !problem.is_warning()).unwrap();
        assert!(problem.cause().contains(cause) && problem.line().is_some(), "{text}: {problem}");
    }
}

#[test]
fn names_with_signs_in_them_stay_whole() {
    let text =
        "* Inputs\n{ Ball_X  Far+ 30 40 60 60 }\n* Rules\nOne+Two: if Ball_X is Far+ & Ball_Y > +1e+1 => Pass up +1";
    assert!(try_layer(text, &[]).unwrap().warnings().is_empty());
}

#[test]
fn an_inherited_rule_that_undoes_a_parameter_is_named() {
    let notes = |text| Vec::from_iter(try_layer(text, &[]).unwrap().overruled(vocabulary()));
    assert!(matches!(&notes("* Parameters\nWidth 0.8")[..], [note] if note.contains("Spread_Out")));
    assert!(notes("* Parameters\nWidth 0.8\nDefenders: Mark_Step_Up 6\n* Remove\nSpread_Out").is_empty());
}

#[test]
fn the_frozen_layer_opens_whole() {
    let team = Team::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/terms-1").as_ref()).unwrap();
    let playbook = team.playbook();
    let counts = [
        playbook.terms.len(),
        playbook.orders.len(),
        playbook.phases.len(),
        playbook.coach_rules.len(),
        playbook.questions.len(),
    ];
    assert_eq!((counts, team.warnings()), ([6, 6, 2, 2, 3], &[][..]));
}

#[test]
fn fuzz_terms() {
    let (team, frame) = (Team::builtin().unwrap(), pitch(Side::Left));
    let samples = [
        "rank(Me in Outfield except our 3 by distance to Ball + 8 4) <= 3 & cycles since we lose the ball < 30",
        "mean(x of Opponents within 10 of nearest(Team_Mates where Own_X > x(Me))) - latest(Ball_Y when they shoot) / 2",
    ];
    let mut rounds = 0;
    fuzz_text(&samples, |text| {
        rounds += 1;
        let Some(subject) = Source::named("test", text).lines().into_iter().next().filter(|_| rounds % 3 == 0) else {
            return;
        };
        if let Ok(playbook) = team.asked(&[Asked { when: None, subject }], &[], vocabulary()) {
            let mut inquiry = Inquiry::new(&team, &playbook, Side::Left, &Default::default());
            inquiry.observe(&frame);
            assert!(inquiry.finish()[0].sum.is_finite());
        }
    });
}
