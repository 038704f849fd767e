"""The evidence of who made each piece of work, without what the rest of the batch shows to be no evidence.

An address on everyone's title page is the instructor's, a name in several students' files came with the template,
and a folder with several students' work is nobody's. `owners` weighs what is left.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePosixPath

from ...derive.inputs.patterns import regex
from ...derive.messages import Message, listed
from .attempts import are_rivals, are_versions, is_scratch
from .entries import Entry
from .evidence import KEYS, Claim, listed_under, named_key, sent_by_another
from .headings import role
from .people import (
    Likeness,
    NameIndex,
    are_alike,
    authors_in,
    has_work_word,
    is_name_word,
    looks_like_name,
    name_key,
    shows_surname,
)
from .roster import Roster, id_key
from .senders import Account, Label, accounts_of, labels_of, without_part
from .submission import Question

# No student sends more files than this as the parts or the versions of one piece of work.
_MOST_FILES = 6
_MAY_LIST_AUTHORS = regex(r"[,;&+/]| (?:and|та|і|й|и) |\. ?\w\w")


class Claims:
    """`warnings` are about the whole batch."""

    def __init__(self, entries: Sequence[Entry], roster: Roster, questions: Mapping[str, Question]) -> None:
        self.roster = roster
        self.questions = questions
        self.warnings: list[str] = []
        files = defaultdict(list)
        for entry in entries:
            files[entry.file].append(entry)
        accounts = accounts_of(files, lambda text: bool(roster.fitting(text) or roster.with_id(text)))
        works = [claim for file, own in files.items() for claim in self._of_file(own, accounts.get(file))]
        sent = [claim for claim in works if claim.labels]
        self._forget_crowded_places(sent)
        self._forget_common_lines(sent)
        self._correct_borrowed_names(sent)
        self._correct_names_of_other_senders(sent)
        self._add_hints(sent)
        with_commas = Counter(claim.entry.file for claim in works if "," in claim.name)
        # Where most rows say `Van Dyke, Mary Ann`, a comma parts no authors.
        inverted = {file for file, count in with_commas.items() if 2 * count > len(files[file]) and count > 1}
        self.all = [each for claim in works for each in self._for_each_author(claim, claim.entry.file not in inverted)]
        for key in KEYS:
            self._mark_shared(key)

    def _of_file(self, entries: list[Entry], account: Account | None) -> list[Claim]:
        """Where a table holds the work of several, the file's name and its sender say nothing of any one row."""
        claims = []
        for bundle in self._bundles(entries):
            entry = bundle[0]
            email = entry.email or entry.possible_email
            claims.append(Claim(bundle, entry.name, email, entry.student_id, entry.possible_names))
        answered = (claim for claim in claims if claim.entry.answers)
        first = next(answered, None)
        is_of_one = first and all(claim.name and name_key(claim.name) == name_key(first.name) for claim in answered)
        for claim in claims:
            if claim.entry.is_own_file or (is_of_one and claim.entry.answers and not claim.entry.is_quiz_attempt):
                claim.account, claim.labels = account, labels_of(claim.entry.file, claim.entry.sheet)
        return claims

    def _bundles(self, entries: list[Entry]) -> list[list[Entry]]:
        """A sheet that names nobody goes with the file's one author, unless it looks like another student's."""
        unsigned = [entry for entry in entries if entry.is_own_file and not entry.is_signed]
        signed = [entry for entry in entries if entry.is_signed and entry.answers] if unsigned else []
        if not unsigned or len({(name_key(entry.name), entry.email, entry.student_id) for entry in signed}) > 1:
            return [[entry] for entry in entries]
        main = signed[0] if signed else max(unsigned, key=lambda entry: (bool(entry.possible_names), len(entry.steps)))
        bundle = [main]
        for entry in unsigned:
            if entry is not main and self._goes_with(entry, bundle):
                bundle.append(entry)
        return [bundle if entry is main else [entry] for entry in entries if entry is main or entry not in bundle]

    def _goes_with(self, sheet: Entry, bundle: list[Entry]) -> bool:
        main = bundle[0]
        if sheet.variants and main.variants and sheet.variants.keys() != main.variants.keys():
            return False
        tab = Label("sheet", sheet.sheet if sheet.sheet != main.sheet else "", "")
        is_surname = is_name_word(tab.name) and shows_surname(tab.name)
        if (is_surname or self._named_by(tab)[0]) and not are_alike(tab.name, main.name):
            return False
        if not any(are_rivals(sheet, other, self.questions) for other in bundle):
            return True
        authors = [main.name] if main.name else main.possible_names
        if sheet.possible_names and not any(are_alike(name, sheet.possible_names[0]) for name in authors):
            return False
        if tab.name and not has_work_word(tab.text):  # It may be a student's name all the same.
            return 2 * len(sheet.steps) <= len(main.steps)
        return main.is_signed or is_scratch(sheet, main) or is_scratch(main, sheet)

    def _named_by(self, label: Label) -> tuple[str, bool]:
        """The person whom a place is named after, if any, and whether the roster bears that out."""
        rows, is_whole = listed_under(label, self.roster)
        if len(rows) == 1 and self.roster.entries[rows[0]].name and (is_whole or label.name):
            return self.roster.entries[rows[0]].name, is_whole
        return (label.name, False) if looks_like_name(label.name) else ("", False)

    def _sender(self, claim: Claim) -> tuple[str, bool]:
        if claim.account and claim.account.name:
            return claim.account.name, True
        named = [self._named_by(label) for label in claim.labels]
        return max(named, key=lambda each: (each[1], bool(each[0])), default=("", False))

    def _forget_crowded_places(self, claims: list[Claim]) -> None:
        """A folder, a workbook or an upload with the work of several people is evidence for none of it."""
        people: dict[str | Account, dict[str, None]] = defaultdict(dict)
        uploads: dict[Account, list[Claim]] = defaultdict(list)
        for claim in claims:
            name = claim.name
            if claim.account and name:
                uploads[claim.account].append(claim)
                people[claim.account][name] = None
            for label in claim.labels:
                if name:
                    people[label.path][name] = None
                else:
                    name = self._named_by(label)[0]
        crowded = {place for place, names in people.items() if not _are_one_person(names)}
        # The parts of one work in one upload are the sender's, however each is signed.
        crowded -= {account for account, own in uploads.items() if self._are_parts(own)}
        for claim in claims:
            claim.labels = [label._replace(text="") if label.path in crowded else label for label in claim.labels]
            account = claim.account
            if account and account in crowded and claim.name and not are_alike(claim.name, account.name):
                sender = account.name or account.number
                claim.warnings.append(Message("it came in the upload of {sender}, beside other work", sender=sender))
                claim.account, claim.is_forwarded = None, True

    def _forget_common_lines(self, claims: list[Claim]) -> None:
        """What looks like a name, but heads the work of many, is a title, a town or the instructor."""
        headed = defaultdict(list)
        for claim in claims:
            for name in claim.possible_names:
                headed[name].append(claim)
        common = set()
        for name, under in headed.items():
            is_students = self.roster.fitting(name) or (shows_surname(name) and 2 * len(under) < len(claims))
            if len(under) > _MOST_FILES or not (is_students or self._are_parts(under)):
                common.add(name)
                if shows_surname(name) and not all(claim.name for claim in under):
                    files = listed(claim.entry.source for claim in under)
                    self.warnings.append(
                        Message(
                            "“{name}” heads several files, so it is not taken for their author: {files}",
                            name=name,
                            files=files,
                        )
                    )
        for claim in claims:
            claim.possible_names = [name for name in claim.possible_names if name not in common]

    def _correct_borrowed_names(self, claims: list[Claim]) -> None:
        """A name that stands in the files of several senders was left in a copy or a template."""
        namesakes = defaultdict(list)
        for claim in claims:
            if claim.name:
                namesakes[name_key(claim.name)].append(claim)
        for group in (group for group in namesakes.values() if len(group) > 1):
            senders = [self._sender(claim) for claim in group]
            by_sender = {name_key(name): claim for claim, (name, _) in zip(group, senders, strict=True)}
            files = {claim.entry.file for claim in group if not (claim.email or claim.student_id)}
            is_template = len(files) > _MOST_FILES and not self.roster.fitting(group[0].name)
            for claim, (sender, is_certain) in zip(group, senders, strict=True):
                if not sender and is_template:
                    claim.warnings.append(
                        Message(
                            "it names {name}, as {count} others do, so it is kept apart",
                            name=claim.name,
                            count=len(group) - 1,
                        )
                    )
                    claim.name = ""
                if not sender or any(are_alike(sender, author) for author in authors_in(claim.name)):
                    continue
                others = (other for key, other in by_sender.items() if key != name_key(sender) and (key or is_certain))
                if (other := next(others, None)) and (is_certain or claim.rivals(other, self.questions)):
                    claim.warnings.append(
                        Message(
                            "it names {name}, as {other} does, so it is taken for the work of its sender",
                            name=claim.name,
                            other=other.entry.source,
                        )
                    )
                    claim.name, claim.email, claim.student_id = sender, "", ""

    def _correct_names_of_other_senders(self, claims: list[Claim]) -> None:
        """A copy may bear the name of a classmate who has not signed their own upload."""
        signed = [
            claim for claim in claims if claim.account and claim.name and not are_alike(claim.name, claim.account.name)
        ]
        index = NameIndex([claim.name for claim in signed])
        for other in {claim.account.name for claim in claims if claim.account} if signed else ():
            for claim in (signed[at] for at, alike in index.similar(other).items() if alike >= Likeness.FITTING):
                if claim.account and claim.account.name and len(authors_in(claim.name)) == 1:
                    claim.warnings.append(sent_by_another(claim.name, claim.account.name))
                    claim.name, claim.email, claim.student_id = claim.account.name, "", ""

    def _add_hints(self, claims: list[Claim]) -> None:
        """Give work that names nobody the likeliest name of those around it, and find the files that go together."""
        folders, homes = defaultdict(list), defaultdict(list)
        for claim in claims:
            named = [(name, "line") for name in claim.possible_names]
            named += [
                (each.name, each.kind) for each in claim.labels if each.kind != "folder" and looks_like_name(each.name)
            ]
            # Of a title and a name, the one that ends as a surname does is the name.
            claim.hint, claim.hint_kind = max(named, key=lambda each: shows_surname(each[0]), default=("", ""))
            if not claim.account and (folder := _own_folder(claim)):
                folders[folder].append(claim)
            path = PurePosixPath(claim.entry.file)
            if (common := without_part(path.stem)) is not None:
                homes[str(path.parent / f"{common}*")].append(claim)
        for home, parts in homes.items():
            for claim in parts if self._are_parts(parts) else ():
                claim.home = home
        siblings = Counter(PurePosixPath(folder.path).parent for folder in folders)
        for folder, inside in folders.items():
            self._add_folder(folder, inside, is_among_others=siblings[PurePosixPath(folder.path).parent] > 1)

    def _add_folder(self, folder: Label, inside: list[Claim], *, is_among_others: bool) -> None:
        """A folder is one student's if it holds one work, and either stands among others or holds no other names."""
        are_plain = not any(label.name for claim in inside for label in claim.labels if label.kind == "file")
        are_parts = self._are_parts(inside)
        if not (are_parts and are_plain) and not (is_among_others and (are_parts or _are_versions(inside))):
            return
        for claim in inside:
            if not looks_like_name(folder.name.title()):
                claim.home = folder.path if is_among_others and are_plain and are_parts else claim.home
            elif not claim.name or are_alike(claim.name, folder.name):
                claim.folder = folder.path
                if not claim.hint or (
                    is_among_others and not are_alike(claim.hint, folder.name) and not shows_surname(claim.hint)
                ):
                    claim.hint, claim.hint_kind = folder.name, "folder"
            elif (
                is_among_others
                and not self.roster.entries
                and not any(are_alike(each, folder.name) for each in authors_in(claim.name))
            ):
                claim.warnings.append(
                    Message("it names {name}, but is in the folder “{folder}”", name=claim.name, folder=folder.text)
                )

    def _are_parts(self, claims: list[Claim]) -> bool:
        pairs = ((claim, other) for at, claim in enumerate(claims) for other in claims[:at])
        return len(claims) <= _MOST_FILES and not any(claim.rivals(other, self.questions) for claim, other in pairs)

    def _for_each_author(self, claim: Claim, splits_at_commas: bool) -> list[Claim]:
        """An address or an id on a joint report may be either author's, so it is neither's."""
        authors = self._authors(claim, splits_at_commas)
        if len(authors) < 2:
            return [claim]
        sender = self._sender(claim)[0]
        own = next((author for author in authors if are_alike(author, sender)), "")
        if claim.account and claim.account.name and claim.account.is_name_readable and not own:
            return [claim]
        claims = [Claim(claim.entries, author, is_joint=True, warnings=list(claim.warnings)) for author in authors]
        for each in claims:
            if each.name == own:
                each.account, each.labels, each.folder, each.home = (
                    claim.account,
                    claim.labels,
                    claim.folder,
                    claim.home,
                )
        return claims

    def _authors(self, claim: Claim, splits_at_commas: bool) -> list[str]:
        if not claim.name:  # Names with no label are authors if the roster knows them, or if they share a line.
            lines = [authors_in(name) for name in claim.possible_names]
            in_file_name = [name for label in claim.labels if label.kind == "file" for name in authors_in(label.text)]
            if len(in_file_name) > 1 and all(len(self.roster.fitting(name)) == 1 for name in in_file_name):
                return in_file_name
            known = {tuple(rows): name for line in lines for name in line if (rows := self.roster.fitting(name))}
            if len(known) > 1 or not lines:
                return list(known.values())
            return next((line for line in lines if set(known.values()) <= set(line)), [])
        if not _MAY_LIST_AUTHORS.search(claim.name) or self.roster.names.closest(claim.name)[0] == Likeness.SAME:
            return []
        return authors_in(claim.name, splits_at_commas=splits_at_commas)

    def _mark_shared(self, key: str) -> None:
        holders = defaultdict(list)
        for claim in self.all:
            if value := getattr(claim, key):
                holders[id_key(value) if key == "student_id" else value.casefold()].append(claim)
        for group in (group for group in holders.values() if len(group) > 1):
            names = [claim.name or self._sender(claim)[0] for claim in group]
            # With no label and no name beside it, an address proves nothing.
            is_unproven = not all(name or getattr(claim.entry, key) for claim, name in zip(group, names, strict=True))
            if is_unproven or not _are_one_person(filter(None, names)):
                for claim in group:
                    claim.shared += (key,)
                givers = listed(
                    dict.fromkeys(name or each.entry.source for each, name in zip(group, names, strict=True))
                )
                what = named_key(key, getattr(group[0], key))
                self.warnings.append(
                    Message("{key} is given by {givers}, so it does not show who is who", key=what, givers=givers)
                )


def _are_one_person(names: Iterable[str]) -> bool:
    every = sorted(dict.fromkeys(names), key=len, reverse=True)[: 4 * _MOST_FILES]
    return all(are_alike(name, other) for at, name in enumerate(every) for other in every[:at])


def _own_folder(claim: Claim) -> Label | None:
    """The nearest folder that is not called after the work, unless a group's comes first."""
    for label in (label for label in claim.labels if label.kind == "folder"):
        if not label.text or role(label.text.partition(" ")[0]) == "group" or re.search(r"[^\W\d]-\d", label.text):
            return None
        if label.name or (label.text.isdigit() and len(label.text) > 3):
            return label
    return None


def _are_versions(claims: list[Claim]) -> bool:
    files = [claim.entry.file for claim in claims]
    return len(files) <= _MOST_FILES and all(are_versions(files[0], file) for file in files)
