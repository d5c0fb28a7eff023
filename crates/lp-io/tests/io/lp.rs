//! The dialects of LP format.

use lp_io::ReadErrorKind::{Discrete, Invalid, Unsupported};

use crate::common::*;

/// A file whose rows, and whatever follows them, start on line 4.
pub(crate) fn with_rows(rows: &str) -> String {
    format!("min\n x + y\nst\n{rows}\nend")
}

#[test]
fn spellings_of_one_model_read_alike_and_quietly() {
    for text in [
        LP.into(),
        LP.replace("Maximize", "MAXIMISE:").replace("Subject To", "such that:").replace("End\n", "END \\ done"),
        LP.replace("Subject To", "s.t.:").replace(" <= ", "=<").replace(" >= ", " > ").replace(" + ", "+"),
        LP.replace("2 bread + 7 crème", "bread+7*crème - -1e0bread"),
        LP.replace("<= 12", "+ 3 - 1 ≤ 14").replace("bread >= 1", "1 ≤ − −bread"),
        LP.replace(" + ", "\n\n \\ note\n +\n")
            .replace(": ", ":\n")
            .replace("name:\n", "name: ")
            .replace("<= 12", "\n<=\n12"),
        LP.replace("crème <= 4", "4 >= crème >= 0\n bread <= +INF"),
        LP.replace("End", "bin\ngen\nsemi-continuous\nsos\nend"),
        LP.replace(" oven", "Lazy Constraints\n oven"),
        LP.replace(" oven", "Lazy Constraints 3\n oven"),
        "\\* Problem: bakery *\\\nmax 2bread+7crème st flour:1.5bread+.25crème<=12 oven:bread>=1 bounds crème<=4 end"
            .into(),
    ] {
        let file = read(&text);
        assert_eq!((file.model, file.warnings), (bakery(), vec![]), "{text}");
    }
}

#[test]
fn row_forms() {
    for (row, bounds, entries) in [
        ("x + 2 >= -3", (-5.0, INF), &[1.0][..]),
        ("2 + x = 3", (1.0, 1.0), &[1.0]),
        ("r: -1 <= x - y + 1 <= 4", (-2.0, 3.0), &[1.0, -1.0]),
        ("r: 4 >= 2 x\n + y >= -inf", (-INF, 4.0), &[2.0, 1.0]),
        ("-inf <= 3 y <= 1e30", (-INF, INF), &[3.0]),
        ("1st: x + x - y + y == 2", (2.0, 2.0), &[2.0]),
        ("r: >= 3", (3.0, INF), &[]),
        ("r: 0 >= -3", (-3.0, INF), &[]),
        ("3e1x + 2e <= 1", (-INF, 1.0), &[30.0, 2.0]),
    ] {
        let model = read(with_rows(row)).model;
        assert_eq!((&row_bounds(&model)[..], model.matrix().data()), (&[bounds][..], entries), "{row}");
    }
    assert_eq!(row_bounds(&read(with_rows("x <= 1\n-y >= 2")).model), [(-INF, 1.0), (2.0, INF)]);
}

#[test]
fn objectives_may_be_empty_or_constant() {
    for (objective, constant) in [("", 0.0), ("obj:", 0.0), ("obj: 3", 3.0), ("2 + 0 x - 7", -5.0)] {
        let model = read(format!("min\n{objective}\nst\nx >= 1\nend")).model;
        assert_eq!((model.objective_constant(), model.costs(), model.num_rows()), (constant, &[0.0][..], 1));
    }
}

#[test]
fn the_constant_in_glpks_comment_counts() {
    let text = LP.replace("Subject To", "\\* constant term = -7.5 *\\\n\nSubject To");
    assert_eq!(warned(&text, "as this comment says").objective_constant(), -7.5);
    assert_eq!(read(text.replace("gain:", "gain: 2 +")).model.objective_constant(), 2.0);
}

#[test]
fn bound_forms() {
    for (lines, bounds) in [
        ("x FREE", (-INF, INF)),
        ("x = -2", (-2.0, -2.0)),
        ("x >= -infinity x <= 3", (-INF, 3.0)),
        ("-1 <= x\n-2 <= y", (-1.0, INF)),
        ("x free\nbinary\nx", (0.0, 1.0)),
        ("x = 1\nbinaries x y", (1.0, 1.0)),
        ("x >= 2\ngenerals\nx", (2.0, INF)),
        ("2 <= x <= 5\nsemi-continuous\nx", (0.0, 5.0)),
        ("x <= 5\nSemi Continuous\nx > 2\ny >= 1", (0.0, 5.0)),
        ("x <= 5\nSemi Integers\nx > 7", (0.0, 0.0)),
        ("-1 <= x <= 5\nSemi Continuous\nx > 2", (-1.0, 5.0)),
        ("x <= 5\nPartial Integers\nx > 2", (0.0, 5.0)),
    ] {
        assert_eq!(column_bounds(&read(with_rows(&format!("bounds\n{lines}"))).model)[0], bounds, "{lines}");
    }
    assert_eq!(column_bounds(&warned(&with_rows("bounds\nx <= -2"), "bounds cross"))[0], (0.0, -2.0));
}

#[test]
fn columns_may_be_named_like_keywords_or_have_subscripts() {
    let text = "min\n obj: st + 2 end\nst\n bin + x[a-b,-1] >= 1\n end: gen - f(a,b) <= 2\nbounds\n bin <= 3\n gen free\n\
                generals\n bin\n end\nend";
    let model = warned(text, "read as the column");
    assert_eq!(column_names(&model), ["st", "end", "bin", "x[a-b,-1]", "gen", "f(a,b)"]);
    assert_eq!((row_names(&model), read(text).relaxed_columns), (vec!["R1".into(), "end".into()], 2));
}

/// Written from knowledge of JuMP's style, not by JuMP.
#[test]
fn the_style_of_jump() {
    let text = "maximize\nobj: 1.5 + 1 x_1_ - 2 y\nsubject to\nc1: -1 <= 1 x_1_ + -2 y <= 1.0e6\nc2: 1 y = 2\nBounds\n\
                x_1_ free\n-infinity <= y <= 3\nEnd\n";
    let model = read(text).model;
    assert_eq!(
        (model.objective_constant(), model.costs(), model.matrix().data()),
        (1.5, &[1.0, -2.0][..], &[1.0, -2.0, 1.0][..])
    );
    assert_eq!([row_bounds(&model), column_bounds(&model)], [[(-1.0, 1e6), (2.0, 2.0)], [(-INF, INF), (-INF, 3.0)]]);
}

#[test]
fn doubtful_files_get_a_warning() {
    for (rows, words) in [
        ("x/2 <= 1", "one name"),
        ("2(x + y) <= 1", "one name"),
        ("bounds\n z <= 1", "mistyped"),
        ("r: x <= 1\nr: y <= 1", "both are kept"),
        ("Bounds:\n x >= -1", "row's name"),
        ("1 <= x\n - y <= 2", "runs on"),
        ("\\* note *\\ x <= 1", "end of its line"),
        ("user cuts\n x <= 1", "dropped"),
    ] {
        warned(&with_rows(rows), words);
    }
}

#[test]
fn faults_are_refused_with_line_and_cause() {
    for (rows, kind, line, words) in [
        ("x <= 3,5\n-y >= 1", Invalid, 4, "`3,5` is not a number"),
        ("x <= 1 000", Invalid, 4, "end of the row"),
        ("x <= 2 y\n-y >= 1", Invalid, 4, "end of the row"),
        ("x <= 2 + y", Invalid, 4, "end of the row"),
        ("x <= y", Invalid, 4, "columns belong on the left"),
        ("x y <= 1", Invalid, 4, "not `y`"),
        ("x + <= 1", Invalid, 4, "expected a column"),
        ("x + nan <= 1", Invalid, 4, "finite number"),
        ("1e999 x <= 1", Invalid, 4, "finite number"),
        ("x * 2 <= 1", Invalid, 4, "before its column"),
        ("1 <= x >= 0", Invalid, 4, "both"),
        ("x >= inf", Invalid, 4, "+infinity"),
        ("x + y; <= 1", Invalid, 4, "lp_solve"),
        ("bounds\n2 x <= 1", Invalid, 5, "no coefficient"),
        ("bounds\nx <= 2 y\n>= 1", Invalid, 5, "end of the bound"),
        ("end\nx <= 1", Invalid, 5, "after End"),
        ("x + [ x ^ 2 ] <= 1", Unsupported, 4, "quadratic"),
        ("x^2 <= 1", Unsupported, 4, "quadratic"),
        ("x * y <= 1", Unsupported, 4, "quadratic"),
        ("i: x = 1 -> y <= 1", Unsupported, 4, "indicator"),
        ("sos\ns: S1:: x:1 y:2", Unsupported, 5, "SOS"),
        ("s: S2:: x:1 y:2", Unsupported, 4, "SOS"),
        ("s: x + 2 y = S1", Unsupported, 4, "SOS"),
        ("x >= 1\nMaximize\n x - y", Unsupported, 5, "multiple objectives"),
        ("General Constraints\ng: x = ABS ( y )", Unsupported, 5, "general constraints"),
        ("general\n y", Discrete, 5, "`y` is integer"),
        ("semis\n y", Discrete, 5, "--relax"),
    ] {
        assert_refused(&with_rows(rows), kind, line, words);
    }
    assert_refused(&LP.replace("End\n", ""), Invalid, 8, "cut short");
    assert_refused("min\n x + [ x * y ] / 2\nend", Unsupported, 2, "quadratic");
    for (text, line) in [
        ("Minimize multi-objectives\n", 1),
        ("Minimize\nfirst:Priority=0 Weight=1\n x\nst\nx >= 1\nend", 2),
        ("Minimize\n first: x\n second: y\nst\nx >= 1\nend", 3),
        ("Minimize\n first: x\nMaximize\n second: y\nst\nx >= 1\nend", 3),
    ] {
        assert_refused(text, Unsupported, line, "multiple objectives");
    }
    assert_refused("Minimize\n x\n row: x >= 1\nend", Invalid, 3, "Subject To");
}
