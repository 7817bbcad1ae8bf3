"""What the software of test machines calls a column, in the languages that it is sold in.

Each list is of regular expressions, to search for in a name that has been ``folded``.
"""

import re


def _any_of(*lists: str) -> re.Pattern[str]:
    return re.compile("|".join(" ".join(lists).split()))


LOAD = _any_of(
    r"load force kraft \blast\b charge carga fuerza força forza obciążenie siła нагрузка усилие",
    "载荷 荷载 负荷 试验力 力值 載荷 荷載 負荷 載重 荷重 試験力 하중",
)
#: The machine's crosshead or its actuator.
CROSSHEAD = _any_of(
    "stroke strk cross.?head x.?head actuator travers trawers kolben piston cylinder zylinder",
    r"vérin machine maschine \b(?:ram|jack|platen|hub)(?![a-z]) траверс \bход\b",
    "行程 横梁 橫樑 活塞 作动器 ストローク クロスヘッド 스트로크 크로스헤드",
)
#: Words for movement, whole or cut short, that makers also use for the crosshead's.
MOVEMENT = _any_of(
    r"extension travel position course corsa carrera recorrido weg(?![a-z]) posi[cçz] displ",
    r"\b(?:disp|dsp|ext(?:n|ens?)?|pos(?:n|it?)?|trav)(?![a-z]) d[ée]placement desplaz",
    "deslocamento spostamento verplaatsing przemieszczenie перемещение положение",
    "位移 位置 変位 變位 변위 위치",
)
#: An instrument on the specimen, or what only such an instrument can measure.
GAUGE = _any_of(
    "lvdt dcdt extensomet dial gau?ge transducer sensor aufnehmer taster messuhr capteur comparat",
    "slip relativ joint датчик индикатор",
    "[移位伸][计計] 传感器 感測器 [百千]分表 相[对對対] 滑移 ゲージ 변위계 게이지 센서 상대",
)
#: Other words for a deflection.
DEFLECTION = _any_of("defl lvdt dcdt verschieb flèche прогиб 挠度 撓度 变形 變形 たわみ 처짐")

#: Those of the words that tell one code page from another.
FOREIGN = tuple(
    word
    for names in (LOAD, CROSSHEAD, MOVEMENT, GAUGE, DEFLECTION)
    for word in names.pattern.split("|")
    if word.isalpha() and not word.isascii()
)
