//! Names that their format forbids, which modelling tools write all the same.

use lp_io::ReadErrorKind::{Invalid, Unsupported};
use lp_model::{Col, Model};

use crate::common::*;
use crate::lp::with_rows;

fn cost_of(model: &Model, name: &str) -> Option<f64> {
    (0..model.num_columns()).find(|&j| model.column_name(Col(j)) == name).map(|j| model.costs()[j])
}

fn warnings(text: &str) -> String {
    read(text).warnings.iter().map(|warning| format!("{warning}\n")).collect()
}

#[test]
fn the_files_of_modelling_tools_read_as_meant() {
    for (file, columns, rows) in [
        ("gurobi.lp", ["New-York", "10mm", "t_1", "m^2", "A->B", "inf", "nan"], ["2nd", "cap_1", "min-demand"]),
        ("scip.lp", ["New-York", "10mm", "t:1", "m^2", "A->B", "inf", "nan"], ["2nd", "cap:1", "min-demand"]),
        ("pulp.lp", ["New_York", "10mm", "t:1", "m^2", "A__B", "inf", "nan"], ["2nd", "cap:1", "min_demand"]),
    ] {
        let signed = fixture(&format!("names/{file}"));
        let unsigned: String = signed.split_inclusive('\n').filter(|line| !line.starts_with('\\')).collect();
        // Without a signature, only Bounds can tell this name from a square.
        assert!(refusal(&unsigned).message.contains("if `m^2` is a name"));
        for text in [signed.replace('\n', " \r\n\r\n"), signed, unsigned.replace("End", " m^2 >= 0\nEnd")] {
            let model = warned(&text, "is read as one name");
            assert_eq!(
                columns.map(|name| cost_of(&model, name)),
                [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0].map(Some),
                "{text}"
            );
            let mut names = row_names(&model);
            names.sort();
            assert_eq!((names, model.num_columns(), model.num_nonzeros()), (rows.map(String::from).into(), 7, 18));
        }
    }
}

#[test]
fn blanks_stay_in_names() {
    for (file, columns, row, costs) in [
        ("scip-blanks.lp", ["a", "x[2024-01-01 08:00]", "c"], "r0", [1.0, 2.0, 3.0]),
        ("cplex-blanks.mps", ["north plant", "b", "c"], "r0", [-1.0, -2.0, -3.0]),
        ("scip-blanks.mps", ["a", "b", "c"], "north plant", [1.0, 2.0, 3.0]),
    ] {
        let model = warned(&fixture(&format!("names/{file}")), "name");
        assert_eq!([column_names(&model), row_names(&model)], [columns, [row, "r1", "r2"]]);
        assert_eq!((model.costs(), model.matrix().data()), (&costs[..], &[1.0, 1.0, -1.0, 1.0, -1.0, 1.0][..]));
        assert_eq!((model.column_upper(), model.row_upper()), (&[4.0, INF, 4.0][..], &[10.0, 11.0, 12.0][..]));
    }
}

#[test]
fn gurobis_levels_of_laziness_are_no_coefficients() {
    for file in ["names/gurobi-lazy.lp", "names/gurobi-lazy.mps"] {
        let model = read(fixture(file)).model;
        assert_eq!(model.row_upper(), [4.0, 4.0, 5.0, 6.0]);
        assert_eq!(model.matrix().data(), [1.0, 1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0]);
    }
    assert_eq!(read(with_rows("Lazy Constraints 2\n x <= 3")).model.matrix().data(), [1.0]);
    assert_eq!(read(with_rows("Lazy Constraints 2 x <= 3")).model.matrix().data(), [2.0]);
}

#[test]
fn arithmetic_typed_by_hand_reads_as_ever_and_quietly() {
    for (text, costs) in [
        ("min 2x-y st 2x-y >= 1 end", [2.0, -1.0]),
        ("min\n 2x-y\nst\n c: 2x-y + z >= 1\nend", [2.0, -1.0]),
        ("min\n x-y\nst\n c: x + y >= 1\nend", [1.0, -1.0]),
        ("min\n x-y\nst\n c: x-y >= 1\nend", [1.0, -1.0]),
        ("min\n x-y + 0 z\nst\n c: x+y + z >= 1\nend", [1.0, -1.0]),
        ("min\n x-2 y + z\nst\n c: z >= 1\nend", [1.0, -2.0]),
        ("max\n 3x + 2y\nst\n 2x + 4y <= 9\n 3x + 2y <= 7\nend", [3.0, 2.0]),
        ("max\n obj:x + 2y\nst\n c1:x + 4y <= 9\nbounds\n x<=4\n -1<=y <= 3\nend", [1.0, 2.0]),
        ("min\n -x -2y\nst\n -x + 3 y >= -inf\nend", [-1.0, -2.0]),
        ("min-x + 2 y\nst\n y >= 1\nend", [-1.0, 2.0]),
        ("\\* plan *\\\nMaximize\nobj: 3x + 2y\nSubject To\nc: x + y <= 4\nEnd", [3.0, 2.0]),
        ("\\* plan *\\\nMaximize\nobj: 2x-y\nSubject To\nc: 2x-y <= 4\nEnd", [2.0, -1.0]),
    ] {
        let model = read(text).model;
        assert_eq!(
            (["x", "y"].map(|name| cost_of(&model, name)), warnings(text)),
            (costs.map(Some), "".into()),
            "{text}"
        );
    }
}

#[test]
fn the_rest_of_the_file_shows_a_name() {
    for (text, name, cost) in [
        ("max\n 3 to-York + 5 b\nst\n to-York + b <= 9\nend", "to-York", 3.0),
        ("max\n 3 to-York + 5 b\nst\n -to-York + b <= 9\nend", "to-York", 3.0),
        ("max\n A-B\nst\n 2 A-B <= 9\nbounds\n A-B <= 4\nend", "A-B", 1.0),
        ("max\n 10mm + 3 20mm\nst\n 10mm <= 9\nend", "10mm", 1.0),
        ("max\n 10mm\nst\n 10mm <= 9\ngeneral\n 10mm\nend", "10mm", 1.0),
        ("max\n A + B + 3 A->B\nst\n A->B <= 9\nend", "A->B", 3.0),
        ("max\n 3 t:1\nst\n c: t:1 <= 9\nend", "t:1", 3.0),
        ("max\n m^2\nst\n m^2 <= 9\nbounds\n m^2 free\nend", "m^2", 1.0),
        ("max\n nan\nst\n nan <= 9\nbounds\n 1 <= nan\nend", "nan", 1.0),
        ("\\ SCIP STATISTICS\nmax\n +1 -x +2 C++\nst\n c: +1 -x +1 age>=18 <= +9\nend", "-x", 1.0),
    ] {
        assert_eq!(cost_of(&warned(text, &format!("`{name}` is read as one name")), name), Some(cost), "{text}");
    }
}

#[test]
fn a_column_called_inf_is_told_from_infinity() {
    let rows = "a: inf <= 4\n b: - inf <= -1\n c: -inf <= inf + x <= inf\n d: -inf <= 3 x <= 2";
    for (line, bounds) in [
        ("inf <= 4", (0.0, 4.0)),
        ("-inf <= inf <= inf", (-INF, INF)),
        ("inf free", (-INF, INF)),
        ("inf >= -inf", (-INF, INF)),
    ] {
        let model = read(format!("min\n 3 inf + x\nst\n {rows}\nbounds\n {line}\n inf >= x\nend")).model;
        assert_eq!(row_bounds(&model), [(-INF, 4.0), (-INF, -1.0), (-INF, INF), (-INF, 2.0)]);
        assert_eq!(
            (column_bounds(&model), model.matrix().data()),
            (vec![bounds, (0.0, INF)], &[1.0, -1.0, 1.0, 1.0, 3.0][..])
        );
    }
}

#[test]
fn a_row_added_by_hand_to_a_tools_file_is_arithmetic() {
    let text = fixture("names/gurobi.lp").replace("Bounds", " a: x + y >= 0\n b: x-y <=1\n c: 2x+y<=3\nBounds");
    let model = warned(&text, "`x-y` is read as arithmetic");
    assert_eq!((model.num_columns(), cost_of(&model, "New-York")), (9, Some(1.0)));
}

#[test]
fn what_stays_ambiguous_gets_a_warning() {
    for (text, words) in [
        ("max\n 10mm + 20mm\nst\n 10mm <= 4\nend", "`20mm` is read as arithmetic"),
        ("max\n New-York + York\nst\n York <= 4\nend", "`New-York` is read as arithmetic"),
        ("max\n New-York + x+y\nst\n New-York<=4\nend", "`New-York` is read as arithmetic"),
        ("\\* p *\\\nMaximize\nOBJ: 2024 + x\nSubject To\nc: x <= 4\nEnd", "PuLP writes none"),
        ("\\ LP format - for model browsing\nmax\n x\nst\n c: 0 + x <= 4\nend", "Gurobi writes none"),
    ] {
        warned(text, words);
    }
}

#[test]
fn a_refusal_blames_the_name() {
    for (rows, kind, line, words) in [
        ("m^2 + y <= 1", Unsupported, 4, "if `m^2` is a name"),
        ("z^2-w + y <= 1", Unsupported, 4, "if `z^2-w` is a name"),
        ("north plant + y <= 1", Invalid, 4, "if `north plant` is a name"),
        ("x + 2 2024 <= 1", Invalid, 4, "if `2024` is a name"),
        ("x + inf <= 1", Invalid, 4, "if `inf` is a name"),
        ("bounds\n x-y <= 1", Invalid, 5, "if `x-y` is a name"),
        ("bounds\n 2024 <= 1", Invalid, 5, "name cannot be a number"),
    ] {
        assert_refused(&with_rows(rows), kind, line, words);
    }
}

#[test]
fn anything_before_a_colon_names_a_row() {
    for name in
        ["min-demand", "cap:1", "2024-01-01", "A->B", "age>=18", "end-stock", "st-louis", "-x", "max load", "x[a b]"]
    {
        for text in [with_rows(&format!("{name}: x + y >= 1")), with_rows(&format!("{name}:\n x + y >= 1"))] {
            let model = read(text.replace("min\n", "min\n total-cost:")).model;
            assert_eq!((row_names(&model), column_names(&model)), (vec![name.into()], vec!["x".into(), "y".into()]));
        }
    }
    assert_eq!(row_names(&read(with_rows("a-b:x >= 1\na-c : y >= 1\nx[1:2] >= 0")).model), ["a-b", "a-c", "R3"]);
}
