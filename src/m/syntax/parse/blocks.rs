//! The commands that govern others: FOR, and Caché's IF and WHILE with braces.

use super::cursor::{ParseResult, Parser};
use crate::m::syntax::command::{Action, Block, Branch, ForLoop, ForParameter};

impl Parser<'_> {
    /// Reads what follows FOR. Its body is a block in braces, or else the rest of the line.
    pub(super) fn for_loop(&mut self, has_arguments: bool) -> ParseResult<Action> {
        let mut control = None;
        if has_arguments {
            let variable = self.reference()?;
            self.expect("=")?;
            control = Some((variable, self.list(Self::for_parameter)?));
        }
        if !self.is_at_argument_end() {
            return self.fail("expected a space");
        }
        let body = match self.block()? {
            Some(block) => block,
            None => vec![self.line()],
        };
        Ok(Action::For(ForLoop { control, body }))
    }

    fn for_parameter(&mut self) -> ParseResult<ForParameter> {
        let start = self.expression()?;
        let Some(step) = self.after(":", Self::expression)? else {
            return Ok(ForParameter::Value(start));
        };
        let limit = self.after(":", Self::expression)?;
        Ok(ForParameter::Count { start, step, limit })
    }

    /// Passes over blanks, comments and line ends.
    fn skip_space(&mut self) {
        loop {
            self.skip_blanks();
            self.skip_comment();
            if !self.eat("\n") {
                return;
            }
        }
    }

    /// Reads the block in braces that comes next. If none does, it reads nothing.
    fn block(&mut self) -> ParseResult<Option<Block>> {
        let start = self.at;
        self.skip_space();
        let opening = self.at;
        if !self.eat("{") {
            self.at = start;
            return Ok(None);
        }
        let was_in_braces = std::mem::replace(&mut self.is_in_braces, true);
        let mut lines = Vec::new();
        while self.at < self.source.len() && self.peek() != b'}' {
            lines.push(self.nested(|parser| Ok(parser.line()))?);
            self.skip_space();
        }
        self.is_in_braces = was_in_braces;
        if !self.eat("}") {
            self.at = opening;
            return self.fail("this brace is never closed");
        }
        Ok(Some(lines))
    }

    /// Reads conditions and their block. If no block follows them, it reads nothing.
    pub(super) fn guarded_block(&mut self) -> ParseResult<Option<Branch>> {
        let start = self.at;
        if let Ok(conditions) = self.list(Self::expression)
            && let Some(block) = self.block()?
        {
            return Ok(Some(Branch { conditions, block }));
        }
        self.at = start;
        Ok(None)
    }

    /// Reads what follows IF, with any ELSEIF and ELSE, if it has braces. If not, it reads nothing.
    pub(super) fn branches(&mut self) -> ParseResult<Option<Vec<Branch>>> {
        let Some(first) = self.guarded_block()? else {
            return Ok(None);
        };
        let mut branches = vec![first];
        while let Some(branch) = self.later_branch()? {
            let is_else = branch.conditions.is_empty();
            branches.push(branch);
            if is_else {
                break;
            }
        }
        Ok(Some(branches))
    }

    /// Reads an ELSEIF or an ELSE with braces. If neither is next, it reads nothing.
    fn later_branch(&mut self) -> ParseResult<Option<Branch>> {
        let start = self.at;
        self.skip_space();
        let word = self.keyword();
        self.skip_blanks();
        let branch = match &*word {
            "ELSEIF" => self.guarded_block()?,
            "ELSE" | "E" => self.block()?.map(|block| Branch {
                conditions: Vec::new(),
                block,
            }),
            _ => None,
        };
        if branch.is_none() {
            self.at = start;
        }
        Ok(branch)
    }
}
