//! `tonelp convert`.

use tonelp::io::{ModelFormat, write_model};

use crate::args::Convert;
use crate::exit::{Exit, Failure};
use crate::outputs::Outputs;
use crate::signals::{self, Response};
use crate::{console, input};

pub(crate) fn run(args: &Convert) -> Result<Exit, Failure> {
    signals::watch(Response::Exit);
    let format = ModelFormat::from_path(&args.output)?;
    let output = Outputs::sparing(&args.input.model).open(&args.output, "the new model")?;
    let model = input::read(&args.input.model, args.input.relax, false)?.model;
    for warning in output.write(|output| write_model(output, &model, format))?.unwrap_or_default() {
        console::warning(format!("{}: {warning}", args.output.display()));
    }
    Ok(Exit::Success)
}
