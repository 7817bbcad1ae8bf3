"""The works that a report may cite, each in full."""

import re

_QUOTED = "as secondary texts quote it"

#: Each work, keyed by a pattern for the names under which a formula or a rule cites it.
WORKS = {
    "ACI 318": f"American Concrete Institute, ACI 318, its building code, {_QUOTED}.",
    "ACI 360": "American Concrete Institute, ACI 360R-10, Guide to Design of Slabs-on-Ground, from "
    "a transcription.",
    r"Cross\b|Dulacska|Mast\b": "M. G. Cross, A study of dowel action in reinforced concrete "
    "connections, MSc(Eng) dissertation, University of the Witwatersrand, 1975.",
    "EN 1992": f"EN 1992-1-1, Eurocode 2: Design of concrete structures, {_QUOTED}.",
    "FHWA": "The Federal Highway Administration's (FHWA) and the states' sizes of dowels, as the "
    "American Concrete Pavement Association and others quote them.",
    "German highway": 'German highway practice, as beton.wiki gives it under "Dübel".',
    "Huang|Westergaard|Bradbury": "Y. H. Huang, Pavement Analysis and Design, 2nd ed., 2004, as "
    "quoted by others.",
    "IRC:58": "Indian Roads Congress, IRC:58-2015, its guidelines for jointed plain concrete "
    "pavements, as four design sheets apply it.",
    "Lorenz|Vesic|Vlasov|Tabatabaie": "E. Lorenz, Behavior of dowels in concrete pavements, PhD "
    "dissertation, Iowa State University, 2014.",
    "Model Code|Rasmussen|eq. 7.3-51": f"The fib Model Code, of 1990 or of 2010, {_QUOTED}.",
    "NPTEL": "NPTEL, Introduction to Transportation Engineering, chapter 29.",
    r"\bPCA\b": f"Portland Cement Association (PCA), its procedure of 1984 for the thickness of "
    f"highway and street pavements, {_QUOTED}.",
    "Stanton": "J. F. Stanton, design rules for load distribution in precast concrete decks, 1987.",
    "TR34": f"The Concrete Society, Technical Report 34 (TR34), 4th edition, {_QUOTED}.",
    "UFC 3-260": "US Department of Defense, UFC 3-260-02, Pavement Design for Airfields.",
    "US practice for floors": "US practice for floors, as the magazine Concrete Construction "
    "gives it.",
    "Walker & Holland": "W. W. Walker and J. A. Holland, Plate dowels for slabs on ground, "
    "Concrete International 20(7), 1998.",
}


def cited_in(text: str) -> list[str]:
    """The works that a ``text`` names."""
    return [work for names, work in WORKS.items() if re.search(names, text)]
