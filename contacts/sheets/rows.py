"""One row of a file, and the errors, warnings and questions that reading it gives."""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from contacts.numbers import Number
from contacts.sheets.choices import Choices, Question
from contacts.sheets.columns import Layout


class Remark(str):
    """A line of text that knows where in the file it belongs."""

    sheet = ""
    row = 0
    abroad = False  # about a number outside the country


@dataclass
class Remarks:
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    choices: Choices = field(default_factory=Choices, kw_only=True)
    questions: list[Question] = field(default_factory=list, kw_only=True)
    layouts: list[Layout] = field(default_factory=list, kw_only=True)
    sheets: list[str] = field(default_factory=list, kw_only=True)  # their names, in order

    def sort(self) -> None:
        """Into the file's order, after what is about a whole sheet or file."""

        def position(remark: str) -> tuple[int, int]:
            return (self.sheets.index(remark.sheet), remark.row) if isinstance(remark, Remark) else (-1, 0)

        self.errors.sort(key=position)
        self.warnings.sort(key=position)
        self.questions.sort(key=lambda question: position(question.text))


@dataclass
class Row:
    sheet: str
    number: int
    remarks: Remarks
    attachment: str = ""  # from the sheet, title or headings, for a row that does not give its own
    cells: dict[str, str] = field(default_factory=dict)
    headings: dict[str, str] = field(default_factory=dict)  # as the file words them
    faulty: bool = False
    phones: list[Number] = field(default_factory=list)  # from its telephone columns, which get no texts

    def error(self, column: str, cause: str) -> None:
        self.faulty = True
        self.remarks.errors.append(self._placed(column, cause))

    def warn(self, column: str, cause: str, *, abroad: bool = False) -> None:
        remark = self._placed(column, cause)
        remark.abroad = abroad
        self.remarks.warnings.append(remark)

    def key(self, kind: str, column: str = "") -> str:
        """Of a question, such as "text:4", or "drop:2.F1" in a workbook's second sheet."""
        sheets = self.remarks.sheets
        sheet = f"{sheets.index(self.sheet) + 1}." if len(sheets) > 1 else ""
        return f"{kind}:{sheet}{column}{self.number}"

    def ask(self, kind: str, text: str, yes: str, no: str, *, default: bool | None, column: str = "") -> Question:
        """`yes` and `no` say what each answer does. With no default, nothing is imported until the answer is yes."""
        key, answers = self.key(kind, column), self.remarks.choices.answers
        question = Question(key, self._placed(column, text), yes, no, answers.get(key, answers.get(kind, default)))
        question.needs_yes = default is None
        self.remarks.questions.append(question)
        return question

    def _placed(self, column: str, cause: str) -> Remark:
        # A column that the file lacks has only our own name for it, which is English and means nothing to the reader.
        values = {"row": self.number, "column": self.headings.get(column), "cause": cause}
        pattern = _("Row %(row)d, column “%(column)s”: %(cause)s") if values["column"] else _("Row %(row)d: %(cause)s")
        remark = Remark(" ".join(in_sheet(self.sheet, pattern % values).splitlines()))
        remark.sheet, remark.row = self.sheet, self.number
        return remark


def in_sheet(sheet: str, remark: str) -> str:
    return _("Sheet “%(sheet)s”. %(remark)s") % {"sheet": sheet, "remark": remark} if sheet else remark
