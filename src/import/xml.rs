//! XML as a tree of bounded depth and size. No entity is defined or fetched.

use encoding_rs::Encoding;
use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_predefined_entity,
    events::{BytesStart, Event},
};

use super::budget::{Item, SizeBudget};
use crate::api::{Fault, quote};

const MOST_DEPTH: usize = 100;

/// Names are without their namespace.
#[derive(Default)]
pub struct Element {
    pub name: String,
    attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    text: String,
}

/// The code page that an XML declaration names. UTF-8 and UTF-16 show in the bytes themselves.
pub fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(bytes.strip_prefix(b"<?xml")?.get(..100).unwrap_or(bytes));
    let label = head.split("?>").next()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes()).filter(|it| !it.name().starts_with("UTF"))
}

impl Element {
    pub fn parse(text: &str, budget: &SizeBudget) -> Result<Self, Fault> {
        let mut reader = Reader::from_str(text);
        Self::read(&mut reader, budget).map_err(|cause| {
            let read = &text.as_bytes()[..text.len().min(reader.buffer_position() as usize)];
            cause.within(format_args!("line {}", 1 + read.iter().filter(|&&byte| byte == b'\n').count()))
        })
    }

    fn read(reader: &mut Reader<&[u8]>, budget: &SizeBudget) -> Result<Self, Fault> {
        reader.config_mut().expand_empty_elements = true;
        let (mut parents, mut open) = (Vec::new(), Self::default());
        loop {
            match reader.read_event().map_err(|error| error.to_string())? {
                Event::Start(_) if parents.len() == MOST_DEPTH => {
                    return Err(format!("elements nest deeper than the limit of {MOST_DEPTH}").into());
                }
                Event::Start(start) => parents.push(std::mem::replace(&mut open, Self::starting(&start, budget)?)),
                Event::End(_) => {
                    let closed = std::mem::replace(&mut open, parents.pop().ok_or("an element ends that never began")?);
                    if parents.is_empty() {
                        return Ok(closed);
                    }
                    open.children.push(closed);
                }
                Event::Text(text) => open.text += &text.xml10_content(),
                Event::CData(text) => open.text += &text.xml10_content(),
                Event::GeneralRef(reference) => {
                    match reference.resolve_char_ref().map_err(|error| error.to_string())? {
                        Some(character) => open.text.push(character),
                        None => {
                            let name = reference.xml10_content();
                            open.text += resolve_predefined_entity(&name).ok_or_else(|| {
                                format!("the entity {} is not resolved; write its text out", quote(&name))
                            })?;
                        }
                    }
                }
                Event::Eof => return Err("the XML ends too early".into()),
                _ => {}
            }
        }
    }

    fn starting(start: &BytesStart, budget: &SizeBudget) -> Result<Self, Fault> {
        budget.spend(Item::XmlElements, 1)?;
        let mut element = Self { name: start.local_name().as_ref().to_owned(), ..Default::default() };
        // Looking for repeated attributes would take time by the square of their number.
        for attribute in start.attributes().with_checks(false) {
            budget.spend(Item::XmlElements, 1)?;
            let attribute = attribute.map_err(|error| error.to_string())?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| error.to_string())?;
            element.attributes.push((attribute.key.local_name().as_ref().to_owned(), value.into_owned()));
        }
        Ok(element)
    }

    pub fn text(&self) -> &str {
        self.text.trim()
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// The elements of this name at any depth below this one, in the order of the file.
    pub fn descendants(&self, name: &str) -> Vec<&Self> {
        let (mut found, mut open) = (Vec::new(), Vec::from_iter(self.children.iter().rev()));
        while let Some(element) = open.pop() {
            found.extend((element.name == name).then_some(element));
            open.extend(element.children.iter().rev());
        }
        found
    }
}
