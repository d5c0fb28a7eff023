//! Our CSV files, as spreadsheets save them again.

use lp_io::{SolutionFile, SolutionFormat};

use crate::common::*;
use crate::solution::text_of;

fn written_csv() -> String {
    text_of(&bakery(), &bakery_optimum(), SolutionFormat::Csv).replace('\u{feff}', "")
}

fn parse(text: &str) -> Result<SolutionFile, String> {
    lp_io::read_solution(text.as_bytes(), "test", &bakery()).map_err(|error| error.to_string())
}

#[test]
fn the_layout_may_change() {
    let text = written_csv();
    let each_line = |change: fn(&str) -> String| text.lines().map(|line| change(line) + "\n").collect::<String>();
    for saved in [
        text.replace("kind,name,value", "Kind,NAME, Value").replace("column", "Column").replace("basic", "Basic"),
        format!("sep=;\n{}", text.replace(',', ";")),
        format!("Plan for May,,,,,\n,,,,,\n\n{text},,,,,\n"),
        text.replace("format,,1", "format,,1.00"),
        each_line(|line| format!(",{line},,")),
        each_line(|line| line.trim_end_matches(',').into()),
        each_line(|line| line.rsplit(',').collect::<Vec<_>>().join(",")),
        each_line(|line| format!("\"{}\"", line.replace('"', "").replace(',', "\",\""))),
        each_line(|line| line.replace(',', ", ")),
    ] {
        assert_eq!(parse(&saved), Ok(SolutionFile::Solution(bakery_optimum())), "{saved}");
    }
}

#[test]
fn numbers_may_be_shown_in_any_locale() {
    let value = |delimiter: char, cell: &str| match parse(&format!("name{delimiter}value\nbread{delimiter}\"{cell}\""))?
    {
        SolutionFile::Values { values, .. } => Ok::<_, String>(values[0]),
        other => panic!("{other:?}"),
    };
    for cell in ["1234.5", "1234,5", "1,234.50", "1.234,5", "1 234,5", "1'234.5", "1.2345E+03", "1,2345E+03"] {
        assert_eq!([value(',', cell), value(';', cell)], [Ok(1234.5), Ok(1234.5)], "{cell}");
    }
    assert_eq!([value(';', "1,234"), value(',', "0,234"), value(',', "1,234,567")], [1.234, 0.234, 1234567.0].map(Ok));
    for cell in ["1,234", "1.2.3", "12,34.5", "50%", "####"] {
        assert!(value(',', cell).is_err_and(|error| error.starts_with("test:2: ") && error.contains(cell)), "{cell}");
    }
}

#[test]
fn an_empty_cell_is_refused_with_its_line() {
    let text = written_csv();
    for (saved, words) in [
        (text.replace("\"crème\",4", "\"crème\","), "test:6: the `value` cell is empty"),
        (text.replace("0,basic", ",basic"), "test:5: the `dual` cell is empty"),
        (format!("sep=,\n{}", text.replace("row,\"flour\",12", "\nrow,\"flour\",")), "test:9: the `value` cell"),
        ("name,value\nbread,1\ncrème,\n".into(), "test:3: the `value` cell is empty"),
    ] {
        assert!(parse(&saved).is_err_and(|error| error.starts_with(words)), "{:?}", parse(&saved));
    }
}
