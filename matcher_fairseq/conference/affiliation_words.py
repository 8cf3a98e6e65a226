"""What the words in an affiliation are: those that tell its institution, and those that do not."""

import re
from enum import Enum, auto
from functools import cache, lru_cache
from typing import NamedTuple

from ..spelling import in_plain_letters

REMEMBERED = 2**17  # texts. A venue repeats few institutions and words very often.


class Part(Enum):
    """The part that a word plays in an affiliation."""

    OWN = auto()  # it tells one institution from others, as "North" does
    UNIVERSITY = auto()
    INSTITUTE = auto()  # which may stand alone, or be a university's
    LAB = auto()  # which mostly belongs to something larger
    DEPARTMENT = auto()  # which always does
    QUALITY = auto()  # such as "National" or "Technical"
    SUBJECT = auto()
    LEGAL_FORM = auto()
    STREET = auto()
    SMALL = auto()


# Each entry is one meaning, with its spellings between bars. A star stands for any ending.
_VOCABULARY = {
    Part.UNIVERSITY: """
        university|univ|uni|u|universit*|universid*|universt*|univerz*|uniwersyt*|univeri*|unversit*
        polytechnic|polytech*|politec*|politeh* academy|acad|academi*|akademi*|accademia
        hochschule|fachhochschule|hogeschool
    """,
    Part.INSTITUTE: """
        institute|inst|institut*|istitut*|intitute college|coll|colleg*|colegio
        school|sch|schools|ecole|escuela|escola|scuola hospital|hosp|hospitals|hopital|ospedale
        foundation|fondation|fondazione|fundacion|fundacao society|soc|gesellschaft council agency
        museum observatory|observatoire|osservatorio clinic|klinik*|clinica|clinique|clinics
    """,
    Part.LAB: "lab|labs|laborat* center|ctr|centers|centre|centres|centro|zentrum",
    Part.DEPARTMENT: """
        department|dept|dep|depart*|dipartimento faculty|fac|facult*|fakult*|facolta|faculdade
        division|div|divisao group|grp|groupe|grupo|team|equipe unit|unite|unidad section|sezione
        chair|lehrstuhl|fachbereich|abteilung program|programme ministry service|office|branch
    """,
    Part.QUALITY: """
        national|natl|nat|nacional|nazionale|nationale state federal|federale
        international|int|intl
        technology|tech|technol*|technic*|technisch*|techniq*|tecnic*|tecnolog*|teknis*
        medical|med|medica normal|normale agricultural|agric central catholic|catolica|cattolica
        free|freie|libre|vrije open city autonomous|autonoma|autonome royal key graduate|grad
        affiliated first second third joint general|gen provincial higher superieure|superior
    """,
    Part.SUBJECT: """
        science|sci|scien* engineering|eng|engg|engin*|ingen* research|res|recherche*|ricerc*
        computing|comp|comput* information|inf|info|inform* electrical|electr|electric*
        electronic|electron* mechanical|mech|mechan* physics|phys|physi*|fisica
        chemistry|chem|chemi|chemie|chemist*|chemica*|chimi* biology|biol|biolog*|biomed*|biochem*
        mathematics|math|maths|mathem*|matem* statistics|stat|statist* medicine|medicina|medecine
        telecommunications|telecom* communication|commun|communic* economics|econ|econom*
        materials|mater|material management|manag|manage business law art|arts humanities design
        education|educ health|healthcare public social life earth space data systems|syst|system
        applied|appl advanced|adv theoretical|theor|theory|theorique experimental clinical natural
        molecular|mol nuclear|nucl civil industrial|ind environmental|environ*|environment energy
        astronomy|astron*|astrophys* geography|geosci*|geophys* philosophy history
        language|languages
        linguistics|linguist* cognitive|cognition neuroscience|neurosci* robotics automation|autom
        control vision graphics image|imaging signal speech software network|networks security media
        machine learning artificial intelligence|intell|intelligent processing|process human
        interaction visual|visualization|visualisation analytics|analysis digital quantum optics
        aerospace|aeronaut*|astronaut* architecture finance marketing operations psychiatry surgery
        pharmacy|pharmaceut* nursing dentistry genetics|genomics cancer cell food plant animal
        studies|study policy development innovation interdisciplinary pediatrics|paediatrics
        ai ml nlp hci cs cse ece eecs ee it rd
        professor|prof|lecturer|instructor|director|fellow|member|researcher|student|phd|ieee|senior
        assistant|associate|postdoc*
    """,
    Part.LEGAL_FORM: """
        inc|incorporated|corp|corporation|ltd|limited|llc|gmbh|plc|co|company|pty|pvt
    """,
    Part.STREET: """
        street|road|avenue|ave|drive|boulevard|blvd|way|park|place|square|lane|strasse|rue|box
        campus|ciudad|cidade|cite|town|building|bldg|room|floor|cedex|postfach
    """,
    Part.SMALL: """
        of the for and at in on de di du des del della degli studi der die das fur fuer zu und et
        la le les y e do da dos van voor d l
    """,
}
_SUBJECT_ENDING = re.compile(r".{2,}olog(y|ie|ia|ical|ies)")

# Cities in English, and short names that a place completes, as in "UC Berkeley".
_IN_ENGLISH = {
    "munchen": "munich",
    "muenchen": "munich",
    "wien": "vienna",
    "koln": "cologne",
    "zuerich": "zurich",
    "geneve": "geneva",
    "milano": "milan",
    "roma": "rome",
    "torino": "turin",
    "napoli": "naples",
    "firenze": "florence",
    "genova": "genoa",
    "padova": "padua",
    "lisboa": "lisbon",
    "sevilla": "seville",
    "praha": "prague",
    "saint": "st",
}
BEFORE_A_PLACE = {
    "tu": "technical university",
    "uc": "university of california",
    "ut": "university of texas",
    "iit": "indian institute of technology",
    "unc": "university of north carolina",
    "umass": "university of massachusetts",
    "suny": "state university of new york",
}

# The universities that have several campuses. Their bare name means the first, unless that is "-".
_CAMPUSES = {
    "university of california": "-, berkeley, davis, irvine, los angeles, merced, riverside, "
    "san diego|la jolla, san francisco, santa barbara, santa cruz",
    "california state university": "-, bakersfield, chico, dominguez hills, east bay, fresno, "
    "fullerton, long beach, los angeles, monterey bay, northridge, sacramento, san bernardino, "
    "san marcos, stanislaus",
    "university of alabama": "tuscaloosa, birmingham, huntsville",
    "university of alaska": "-, anchorage, fairbanks",
    "university of arkansas": "fayetteville, little rock, pine bluff",
    "university of colorado": "boulder, colorado springs, denver, anschutz|aurora",
    "university of hawaii": "manoa|honolulu, hilo",
    "university of houston": "main, clear lake, downtown, victoria",
    "university of illinois": "urbana champaign|urbana|champaign, chicago, springfield",
    "university of louisiana": "-, lafayette, monroe",
    "university of maryland": "college park, baltimore county, baltimore, eastern shore",
    "university of massachusetts": "amherst, boston, dartmouth, lowell, worcester",
    "university of michigan": "ann arbor, dearborn, flint",
    "university of minnesota": "twin cities|minneapolis, duluth, morris",
    "university of missouri": "columbia, kansas city, st louis, rolla",
    "university of nebraska": "lincoln, omaha, kearney",
    "university of nevada": "-, reno, las vegas",
    "university of north carolina": "chapel hill, asheville, charlotte, greensboro, wilmington",
    "university of tennessee": "knoxville, chattanooga, martin",
    "university of texas": "austin, arlington, dallas, el paso, san antonio, tyler, houston, "
    "galveston, rio grande valley",
    "university of washington": "seattle, bothell, tacoma",
    "university of wisconsin": "madison, milwaukee, eau claire, green bay, la crosse, oshkosh, "
    "parkside, platteville, stevens point, stout, whitewater",
    "texas am university": "college station, commerce, corpus christi, galveston, kingsville, "
    "qatar",
    "indiana university": "bloomington, south bend, kokomo",
    "purdue university": "west lafayette, fort wayne, northwest",
    "rutgers university": "new brunswick|piscataway, newark, camden",
    "pennsylvania state university": "university park, harrisburg, erie, altoona",
    "universite du quebec": "-, montreal, chicoutimi, rimouski, trois rivieres, outaouais",
}
# Those whose campuses are too many to list. Whatever place follows is the campus.
WITH_ANY_CAMPUS = (
    "indian institute of technology",
    "indian institute of information technology",
    "indian institute of management",
    "state university of new york",
)
# "X University" and "University of X" are two universities for these.
TWO_BY_WORD_ORDER = frozenset(["washington", "miami", "york"])
# Beside the standard's names of countries.
_OTHER_COUNTRY_NAMES = (
    "usa us uk greatbritain england scotland wales prc prchina "
    "peoplesrepublicchina roc korea republickorea russia ussr turkey holland "
    "czechrepublic deutschland frg italia espana brasil schweiz suisse uae hongkongsar"
)
# Capitals that stand for a place, and so for no institution.
SHORT_PLACES = frozenset(["nyc", "nsw", "qld", "vic", "act", "sar", "pob"])

_WORD = re.compile(r"(?:[^\W\d_]\.){2,}(?:[^\W\d_]\b)?|\b\w\w?&\w\w?\b|\w+(?:['\u2019]s\b)?|&")


class Word(NamedTuple):
    """One word of an affiliation.

    Attributes:
        meaning: What all its spellings share.
        part: The part that it plays.
        start: Where it starts in the text.
        end: Where it ends.
    """

    meaning: str
    part: Part
    start: int
    end: int


def words_in(text: str) -> list[Word]:
    """Return a text's words. Initials such as M.I.T. or A&M are one."""
    words = [Word(*_looked_up(match[0]), *match.span()) for match in _WORD.finditer(text)]
    return [word for word in words if word.meaning]


@lru_cache(REMEMBERED)
def _looked_up(word: str) -> tuple[str, Part]:
    plain = "and" if word == "&" else re.sub(r"[\W_]+", "", in_plain_letters(word))
    whole, starts = _vocabulary()
    if plain in whole:
        return whole[plain]
    if not any(character.isdecimal() for character in plain):  # a code means only itself
        for length in range(len(plain), 0, -1):
            if plain[:length] in starts:
                return starts[plain[:length]]
    if _SUBJECT_ENDING.fullmatch(plain):
        return plain, Part.SUBJECT
    return _IN_ENGLISH.get(plain, plain), Part.OWN


@cache
def _vocabulary() -> tuple[dict[str, tuple[str, Part]], dict[str, tuple[str, Part]]]:
    """Return the meaning and the part of each whole word, and of each start of a word."""
    whole: dict[str, tuple[str, Part]] = {}
    starts: dict[str, tuple[str, Part]] = {}
    for part, entries in _VOCABULARY.items():
        for entry in entries.split():
            spellings = entry.split("|")
            for spelling in spellings:
                known = starts if spelling.endswith("*") else whole
                known[spelling.removesuffix("*")] = (spellings[0], part)
    return whole, starts


def run_together(words: list[Word]) -> str:
    """Return some words as one, without the small ones, so that Jiao Tong is Jiaotong."""
    return "".join(word.meaning for word in words if word.part is not Part.SMALL)


@cache
def campuses() -> dict[str, list[list[str]]]:
    """Return the spellings of each campus of each university that has several."""
    return {
        system: [campus.split("|") for campus in listed.split(", ")]
        for system, listed in _CAMPUSES.items()
    }


@cache
def countries() -> frozenset[str]:
    """Return each country's names, run together."""
    import pycountry  # only a venue with institutions needs it

    names = _OTHER_COUNTRY_NAMES.split()
    for country in pycountry.countries:
        others = (getattr(country, field, "") for field in ("common_name", "official_name"))
        names += [country.name.partition(",")[0], *others]
    return frozenset(run_together(words_in(name)) for name in names if name)
