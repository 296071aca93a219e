"""What is written in each code page: the letters of its languages, or its commonest characters."""

import re
from typing import NamedTuple


class CodePage(NamedTuple):
    codec: str
    name: str  # what a user would call it, and may give as `encoding`
    writing: str
    rarity: float  # bits of evidence needed to prefer it to Windows-1252
    alphabets: tuple[str, ...] = ()  # for one byte a letter: the letters beyond a-z of each language
    first_level: range = range(0)  # for two bytes: the codes of its standard's characters in everyday use
    commonest: str = ""


WESTERN = ("éèêàâçîôûëïùœ", "áéíóúñü", "ãõçáéíóúâêôà", "äöüß", "àèéìòù", "æøåé", "åäöéšž", "áéíóúýðþæöø")
CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľňóôšťúýž", "čćđšž", "áéíóöőúüű", "ăâîşţ")
BALTIC = ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž")
TURKISH = ("çğıİöşüâ",)
CYRILLIC = ("абвгдеёжзийклмнопрстуфхцчшщъыьэюя", "абвгґдеєжзиіїйклмнопрстуфхцчшщьюя")
GREEK = ("αάβγδεέζηήθιίϊκλμνξοόπρσςτυύφχψωώ",)
FREQUENT_LETTERS = "оеаинтсрвлкмдпуіαοιετνσςρκ"
VOWELS = "aeiouyæøœıаеиоуыэюяіїєъьαεηιουω"  # without their accents
# Central European, Turkish and Baltic words give these spellings when they are read as Western ones.
HARDLY_WESTERN = re.compile(r"è[aiouíák]|[aoá]è|ø[íá]|ñ(?![aeiouáéíóúü]|\b)|[ìù][^\Wn]|þ\b|ðu\b|\bð", re.IGNORECASE)
SELDOM_WESTERN = re.compile(
    r"èe|[aeou]ø(?![ey])|ñ\b|õ(?!e)|[aeiou]æ|ý(?!ð)|\Bþ(?!ý)|(?<![aeiou])ë|(?<![aor])û", re.IGNORECASE
)

# Characters that are frequent in the names of places and in tables of fisheries.
HANGUL = (
    "가각간갈감강개거건검게결경계고곡공과관광교구국군권귀규그근금기길김나날남내너네년노녹농뉴니다단달담당대더덕데도독"
    "돌동두드등디라란랑래랜량러레력령로록류르리린립마만말망매면멸명모목무문물미민바박반발방배백번베별보복본봉부북분브"
    "비사산삼상새생서석선성세소속송수순스승시식신실심아안암앙야약양어업에여역연영예오온와완외요용우운울원월위유율은을"
    "의이인일임입자작잔장재저적전정제조족종주중지진참창척천철청체초총추출충치카코크타탄태터토톤통트티파페평포표프피하"
    "한합항해행현호화황회획후흥"
)
SIMPLIFIED = (
    "一二三上下东中临丽乐云亚产京体修俄克全兰兴其内冈准利努力加北区华单南印厦县口台合吉名吨和商四国圣地均型城基塔墨"
    "大天太头季宁安定宝尔尼尾山岁岛岭岸州巴市布平年广底度庆延建德总拉指捕捞数文斯新日昌明月本条来林枪标根桑梅比水江"
    "汕沙河波泉洋津洲济浙浦海深渔温港湖湛湾澳烟特珠瓦田的省石福科站类米系纳绳维网罗群自舟船色苏荣莱获萨蓝西计诺象"
    "资源达连部里重量金钓长门阳阿青韩马高鱼鲁鲔鳍黄黑龄龙围场"
)
TRADITIONAL = (
    "一三上下中亞份作個克全公其內別利力加努北區南印台合吉名和噸國園圍地均型基場塔大太季安宜寮尼尾屏山島州巴市布平年"
    "度延式德成拉指捕數斯新日月期本東林桃業標歲比水江沙河洋海港湖漁澎澳灣爾特獲琉球瓦的目省種竹納網維總縣繩羅群聖臺"
    "船花莫萊蓮薩蘇蘭西計資源達部里重量金釣鎮長門阿隆雄馬高魚鮪鰭黃黑齡前功"
)
JAPANESE = (
    "一三上下中丸京体値全共分別力努勝北区南単県台合名和四国地均型城域塩境夏大太天季宮尾山岡岩島崎川州巻市平年度延"
    "成才手指数日昭月期本東松条業標歳気水沖沼津洋浦海清港源準漁焼獲率生田目知石神福種米網総縄群船西親計資道部重量釣"
    "長青静館高魚鮪鹿齢"
)


CODE_PAGES = (
    CodePage("cp1252", "windows-1252", "Western European", 0, WESTERN),
    CodePage("cp932", "shift-jis", "Japanese", 2, first_level=range(0x889F, 0x9873), commonest=JAPANESE),
    CodePage("cp950", "big5", "traditional Chinese", 5, first_level=range(0xA440, 0xC67F), commonest=TRADITIONAL),
    CodePage("gbk", "gbk", "simplified Chinese", 5, first_level=range(0xB0A1, 0xD7FA), commonest=SIMPLIFIED),
    CodePage("cp949", "euc-kr", "Korean", 5, first_level=range(0xB0A1, 0xC8FF), commonest=HANGUL),
    CodePage("cp1250", "windows-1250", "Central European", 8, CENTRAL),
    CodePage("cp1251", "windows-1251", "Cyrillic", 8, CYRILLIC),
    CodePage("cp1253", "windows-1253", "Greek", 11, GREEK),
    CodePage("cp1254", "windows-1254", "Turkish", 8, TURKISH),
    CodePage("cp1257", "windows-1257", "Baltic", 10, BALTIC),
    CodePage("euc_jp", "euc-jp", "Japanese", 9, first_level=range(0xB0A1, 0xCFD4), commonest=JAPANESE),
    CodePage("iso8859_2", "iso-8859-2", "Central European", 12, CENTRAL),
    CodePage("cp850", "cp850", "Western European, from DOS", 12, WESTERN),
    CodePage("mac_roman", "mac-roman", "Western European, from a Macintosh", 14, WESTERN),
    CodePage("cp866", "cp866", "Cyrillic, from DOS", 14, CYRILLIC),
    CodePage("koi8_r", "koi8-r", "Cyrillic", 14, CYRILLIC),
)
