//! Points and lines on a map, as KML and GeoJSON have them.

use crate::{
    api::{Fault, v1},
    import::{
        budget::{Item, SizeBudget},
        context::Context,
        coordinates::{Axes, CoordinateSystem},
        survey::Survey,
        tables::{
            binding::Dialect,
            links, nodes, positions,
            table::{Record, Table},
        },
    },
};

/// A vertex as the file has it; absent if it is no pair of figures.
pub type Vertex = Option<[f64; 2]>;

pub struct Features {
    system: CoordinateSystem,
    points: Table,
    lines: Table,
    has_positions: bool,
    /// The vertices that are no place.
    strays: Vec<[f64; 2]>,
    unplaced: usize,
}

impl Features {
    /// `name` is what the format calls them.
    pub fn new(name: &str, system: CoordinateSystem) -> Self {
        let [points, lines] = ["points", "lines"].map(|kind| Table::exported(&format!("{name} ({kind})")));
        Self { system, points, lines, has_positions: false, strays: Vec::new(), unplaced: 0 }
    }

    pub fn add_point(&mut self, record: &Record, vertex: Vertex, budget: &SizeBudget) -> Result<(), Fault> {
        let shape = self.shape(&[vertex], budget)?;
        self.points.push_shape(record, shape, budget)
    }

    pub fn add_line(&mut self, record: &Record, vertices: &[Vertex], budget: &SizeBudget) -> Result<(), Fault> {
        let mut shape = self.shape(vertices, budget)?;
        shape.resize(shape.len().max(2), None);
        self.lines.push_shape(record, shape, budget)
    }

    fn shape(&mut self, vertices: &[Vertex], budget: &SizeBudget) -> Result<Vec<Option<v1::Position>>, Fault> {
        budget.spend(Item::Points, vertices.len())?;
        let mut shape = Vec::new();
        for vertex in vertices {
            let position = vertex.and_then(|point| self.system.position(point));
            self.has_positions |= position.is_some();
            self.unplaced += usize::from(position.is_none());
            self.strays.extend(vertex.filter(|_| position.is_none()));
            shape.push(position);
        }
        Ok(shape)
    }

    /// Without lines, links are left to be derived.
    pub fn survey(self, name: String, dialect: Dialect, context: &mut Context) -> Result<Survey, Fault> {
        if !self.has_positions {
            positions::refuse_projected(self.strays.iter())?;
        }
        if self.unplaced > 0 {
            context
                .notes
                .warn_once(format!("{} points and vertices have no coordinates that are a place", self.unplaced));
        }
        let mut survey = Survey { name, ..Default::default() };
        if !self.points.rows.is_empty() {
            survey.absorb(nodes::read(self.points, dialect, Axes::EastNorth, context)?);
        }
        if !self.lines.rows.is_empty() {
            survey.add_links(links::read(self.lines, dialect, context)?);
        }
        Ok(survey)
    }
}
