//! A trace as a table for the terminal.

const PAGE_WIDTH: usize = 120;
const GUTTER: usize = 2;

pub struct Column {
    pub heading: String,
    /// One for each row.
    pub cells: Vec<String>,
}

impl Column {
    fn width(&self) -> usize {
        let texts = self.cells.iter().chain([&self.heading]);
        GUTTER + texts.map(|text| text.chars().count()).fold(0, usize::max)
    }
}

/// The columns side by side, unless they are wider than a page.
pub fn aligned(columns: &[Column]) -> Option<String> {
    let widths: Vec<_> = columns.iter().map(Column::width).collect();
    if widths.iter().sum::<usize>() > PAGE_WIDTH {
        return None;
    }
    let line = |cell: &dyn Fn(&Column) -> &str| {
        let cells =
            columns.iter().zip(&widths).map(|(column, &width)| format!("{:width$}", cell(column)));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    let rows = (0..columns[0].cells.len()).map(|row| line(&|column| &column.cells[row]));
    Some([line(&|column| &column.heading)].into_iter().chain(rows).collect())
}
