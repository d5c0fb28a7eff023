//! Changes to a finished model. A refused change leaves the model as it was.

use std::mem;
use std::ops::RangeBounds;

use sprs::CsMat;

use crate::{Col, Item, Model, ModelError, Row, Sense, validate};

impl Model {
    /// Names the model.
    pub fn set_name(&mut self, name: impl Into<String>) {
        self.name = name.into();
    }

    /// Chooses between minimising and maximising.
    pub fn set_sense(&mut self, sense: Sense) {
        self.sense = sense;
    }

    /// Names all columns and rows. An empty name means none.
    ///
    /// # Errors
    /// If a list has the wrong length.
    pub fn set_names(&mut self, columns: Vec<String>, rows: Vec<String>) -> Result<(), ModelError> {
        validate::length("column names", self.num_columns(), columns.len())?;
        validate::length("row names", self.num_rows(), rows.len())?;
        (self.column_names, self.row_names) = (columns, rows);
        Ok(())
    }

    /// Sets the constant term of the objective.
    ///
    /// # Errors
    /// If it is not finite.
    pub fn set_objective_constant(&mut self, constant: f64) -> Result<(), ModelError> {
        if !constant.is_finite() {
            return Err(ModelError::Constant(constant));
        }
        self.constant = constant;
        Ok(())
    }

    /// Changes a column's objective coefficient.
    ///
    /// # Errors
    /// If there is no such column or the cost is not finite.
    pub fn set_cost(&mut self, column: Col, cost: f64) -> Result<(), ModelError> {
        self.require(Item::Column(column))?;
        self.vectors.costs[column.0] = validate::cost(column, cost)?;
        Ok(())
    }

    /// Changes a column's bounds, given as a range such as `0.0..` or `1.0..=1.0`.
    ///
    /// # Errors
    /// If there is no such column or a bound is unusable.
    pub fn set_column_bounds(&mut self, column: Col, bounds: impl RangeBounds<f64>) -> Result<(), ModelError> {
        let bounds = validate::bounds(self.require(Item::Column(column))?, validate::ends(&bounds))?;
        (self.vectors.column_lower[column.0], self.vectors.column_upper[column.0]) = bounds;
        Ok(())
    }

    /// Changes a row's sides, given as a range such as `..=4.0`.
    ///
    /// # Errors
    /// If there is no such row or a side is unusable.
    pub fn set_row_bounds(&mut self, row: Row, bounds: impl RangeBounds<f64>) -> Result<(), ModelError> {
        let bounds = validate::bounds(self.require(Item::Row(row))?, validate::ends(&bounds))?;
        (self.vectors.row_lower[row.0], self.vectors.row_upper[row.0]) = bounds;
        Ok(())
    }

    /// Appends a column, in time proportional to its length.
    ///
    /// # Errors
    /// If an entry's row does not exist or a number is unusable.
    pub fn add_column(
        &mut self,
        name: impl Into<String>,
        cost: f64,
        bounds: impl RangeBounds<f64>,
        entries: impl IntoIterator<Item = (Row, f64)>,
    ) -> Result<Col, ModelError> {
        let column = Col(self.num_columns());
        let cost = validate::cost(column, cost)?;
        let (lower, upper) = validate::bounds(Item::Column(column), validate::ends(&bounds))?;
        let entries: Vec<_> = entries.into_iter().map(|(row, value)| (row.0, 0, value)).collect();
        let added = validate::triplets((self.num_rows(), 1), &entries).map_err(|error| match error {
            ModelError::Coefficient { row, value, .. } => ModelError::Coefficient { row, column, value },
            other => other,
        })?;
        for vector in added.outer_iterator() {
            self.matrix = mem::replace(&mut self.matrix, CsMat::zero((0, 0))).append_outer_csvec(vector);
        }
        self.vectors.costs.push(cost);
        self.vectors.column_lower.push(lower);
        self.vectors.column_upper.push(upper);
        self.column_names.resize(column.0, String::new());
        self.column_names.push(name.into());
        Ok(column)
    }

    /// Appends a row. This rewrites the matrix, so build a whole model with [`Model::builder`] instead.
    ///
    /// # Errors
    /// If an entry's column does not exist or a number is unusable.
    pub fn add_row(
        &mut self,
        name: impl Into<String>,
        bounds: impl RangeBounds<f64>,
        entries: impl IntoIterator<Item = (Col, f64)>,
    ) -> Result<Row, ModelError> {
        let row = Row(self.num_rows());
        let (lower, upper) = validate::bounds(Item::Row(row), validate::ends(&bounds))?;
        let old = self.matrix.iter().map(|(&value, (i, j))| (i, j, value));
        let entries: Vec<_> = old.chain(entries.into_iter().map(|(column, value)| (row.0, column.0, value))).collect();
        self.matrix = validate::triplets((row.0 + 1, self.num_columns()), &entries)?;
        self.vectors.row_lower.push(lower);
        self.vectors.row_upper.push(upper);
        self.row_names.resize(row.0, String::new());
        self.row_names.push(name.into());
        Ok(row)
    }

    fn require(&self, item: Item) -> Result<Item, ModelError> {
        let exists = match item {
            Item::Column(Col(j)) => j < self.num_columns(),
            Item::Row(Row(i)) => i < self.num_rows(),
        };
        if exists { Ok(item) } else { Err(ModelError::Unknown(item)) }
    }
}
