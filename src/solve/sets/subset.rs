//! Sets of vertices as bit masks over groups, so that one instruction handles many.

/// The vertices in a group.
pub const WIDTH: usize = Mask::BITS as usize;

/// One bit for each vertex of a group.
pub type Mask = u32;

/// Some vertices of one group. A list of these is a set of vertices, and holds each at most once.
#[derive(Clone, Copy)]
pub struct Subset {
    group: u32,
    pub mask: Mask,
}

impl Subset {
    pub fn whole(group: usize) -> Self {
        Self { group: group as u32, mask: Mask::MAX }
    }

    pub fn group(self) -> usize {
        self.group as usize
    }
}

/// Adds a vertex to a set. The list stays short if they come in ascending order.
pub fn insert(set: &mut Vec<Subset>, vertex: usize) {
    let (group, mask) = ((vertex / WIDTH) as u32, 1 << (vertex % WIDTH));
    match set.last_mut() {
        Some(last) if last.group == group => last.mask |= mask,
        _ => set.push(Subset { group, mask }),
    }
}

/// Adds the vertices of `other`, none of which is in `set`.
pub fn append(set: &mut Vec<Subset>, mut other: &[Subset]) {
    if let (Some(last), [first, rest @ ..]) = (set.last_mut(), other)
        && last.group == first.group
    {
        last.mask |= first.mask;
        other = rest;
    }
    set.extend_from_slice(other);
}

/// The vertices of a group that a mask holds.
pub fn vertices_in(group: usize, mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(group * WIDTH + bit)
    })
}
