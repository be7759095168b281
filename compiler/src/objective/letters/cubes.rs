//! A set of letters over single bits, as an irredundant sum of products, after Minato and Morreale.

use crate::source::Result;
use specc_runtime::internal::Bdd;

/// Variables of the manager, each with its value.
pub type Cube = Vec<(u32, bool)>;

/// At most `most` cubes that cover `least` and stay within `greatest`, if that few will do.
pub fn cubes(least: &Bdd, greatest: &Bdd, most: usize) -> Result<Option<Vec<Cube>>> {
    let mut search = CubeCover { cubes: Vec::new(), path: Vec::new(), most };
    Ok(search.cover(least, greatest)?.map(|_| search.cubes))
}

struct CubeCover {
    cubes: Vec<Cube>,
    path: Cube,
    most: usize,
}

impl CubeCover {
    /// Adds the cubes, each after `self.path`, and returns their union.
    fn cover(&mut self, least: &Bdd, greatest: &Bdd) -> Result<Option<Bdd>> {
        if least.is_false() {
            return Ok(Some(least.clone()));
        }
        if greatest.is_true() {
            self.cubes.push(self.path.clone());
            return Ok((self.cubes.len() <= self.most).then(|| greatest.clone()));
        }
        let manager = least.manager();
        manager.check()?;
        let tops = [least, greatest].into_iter().filter_map(Bdd::branches).map(|(index, ..)| index);
        let top = tops.min().expect("neither bound is constant, or the lesser is true");
        let cofactors = |set: &Bdd| match set.branches() {
            Some((index, high, low)) if index == top => [high, low],
            _ => [set.clone(), set.clone()],
        };
        let (least, greatest) = (cofactors(least), cofactors(greatest));
        let mut covered = Vec::new();
        for side in 0..2 {
            self.path.push((top, side == 0));
            let Some(part) =
                self.cover(&least[side].without(&greatest[1 - side])?, &greatest[side])?
            else {
                return Ok(None);
            };
            self.path.pop();
            covered.push(part);
        }
        let left = least[0].without(&covered[0])?.or(&least[1].without(&covered[1])?)?;
        let Some(rest) = self.cover(&left, &greatest[0].and(&greatest[1])?)? else {
            return Ok(None);
        };
        Ok(Some(manager.variable(top)?.ite(&covered[0], &covered[1])?.or(&rest)?))
    }
}
