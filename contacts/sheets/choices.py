"""What an import asks, and what the Director has answered."""

from dataclasses import dataclass, field

# The kinds of question.
DROP = "drop"  # leave out a column that looks like telephone numbers?
TEXT = "text"  # send texts to a number that was given as a telephone?
RENAMED = "renamed"  # is this a listed partner, under a corrected name?
REPLACES = "replaces"  # does this contact take a listed one's place?
KINDS = (DROP, TEXT, RENAMED, REPLACES)

SKIP = "none"  # in place of an attachment: the table is not read


@dataclass
class Choices:
    # A meaning, by a column's key, its folded heading or its letter in lower case.
    columns: dict[str, str] = field(default_factory=dict)
    # A letter or SKIP, by a layout's key or a sheet's folded name. Under "", for every table with no title of its own.
    attachments: dict[str, str] = field(default_factory=dict)
    # By a question's key, or by its kind for all the others.
    answers: dict[str, bool] = field(default_factory=dict)
    attended: bool = False  # someone is there to be asked


@dataclass
class Question:
    key: str
    text: str
    yes: str
    no: str
    answer: bool | None
    needs_yes: bool = False

    @property
    def kind(self) -> str:
        return self.key.partition(":")[0]

    @property
    def is_blocking(self) -> bool:
        return self.needs_yes and not self.answer
