# What the engine says and listens for on a flow's behalf, by ISO 639-3 code. Number
# words, months and currencies' names come from the language's text module.
#
# say: a flow can replace these under "apologies" and "words"
#   noinput   the caller said nothing; the question follows
#   nomatch   the answer was not understood; the question follows
#   goodbye   the last attempt failed, and the call ends
#   error     a step failed with no on_error to go to, and the call ends
#   confirm   checks an answer that the recogniser is unsure of
#   press     one line of a menu of keys
#   use_keys  speech has failed at a question that has no menu
# hear: yes, no and the global commands. The first of each is also spoken
# or          comes before the last item of a list
# refuse      "I do not want", which is listened for before a choice that has "inflect"
# keys        the names of the keys * and #
# currencies  those that an amount may be said with, unless its step names one
# calendar    "ethiopian" if callers do not give Gregorian dates
# dates       the orders of a date. ? marks what may be left out, and _ joins words
# days        words for a day, and how far it is from today
# double      says a digit twice
# also        other ways to say part of a number; ^ is its start
# letters     pairs of spellings that sound the same, for answers that are typed
#
# These are model-written, and no native speaker has checked them. They use the
# polite form of address where the language has one. Corrections are welcome.

afr:
  say:
    noinput: Jammer, ek het niks gehoor nie.
    nomatch: Jammer, ek het nie verstaan nie.
    goodbye: Jammer, ek kon u nie help nie. Bel asseblief later weer. Totsiens.
    error: Jammer, daar is 'n probleem. Bel asseblief later weer.
    confirm: Het u {answer} gesê?
    press: Vir {answer}, druk {key}.
    use_keys: Gebruik asseblief die knoppies op u foon.
  hear:
    "yes": [ja]
    "no": [nee]
    repeat: [herhaal]
    back: [terug]
    help: [help]
    operator: [operateur]
  or: of
  keys: {"*": ster, "#": hutsmerk}

amh:
  say:
    noinput: ይቅርታ፣ አልሰማሁም።
    nomatch: ይቅርታ፣ አልገባኝም።
    goodbye: ይቅርታ፣ ልረዳዎት አልቻልኩም። እባክዎ ቆይተው ይደውሉ። ደህና ይሁኑ።
    error: ይቅርታ፣ ችግር ተፈጥሯል። እባክዎ ቆይተው ይደውሉ።
    confirm: "{answer} ነው ያሉት?"
    press: "{answer} ለማለት {key} ይጫኑ።"
    use_keys: እባክዎ የስልክዎን ቁልፎች ይጠቀሙ።
  hear:
    "yes": [አዎ, አዎን, ትክክል, እሺ]
    "no": [አይደለም, አይ, አልፈልግም, የለም]
    repeat: [ይድገሙ, ድገም, እንደገና]
    back: [ተመለስ, ወደ ኋላ]
    help: [እርዳታ]
    operator: [ኦፕሬተር]
  or: ወይም
  keys: {"*": ኮከብ, "#": መሰላል}
  currencies: [ETB]
  calendar: ethiopian
  dates: ["MONTH DAY ቀን? YEAR? ዓመተ_ምህረት?"]
  days: {ዛሬ: 0, ነገ: 1, ትናንት: -1, ትላንት: -1}
  also: {^መቶ: አንድ መቶ, ሺ: ሺህ, ሃምሳ: አምሳ}
  letters: {ሦ: ሶ, ሥ: ስ, ሠ: ሰ, ሣ: ሳ, ዐ: አ, ዓ: አ, ሃ: ሀ, ሐ: ሀ, ኅ: ህ, ዝያ: ዚያ}

eng:
  say:
    noinput: Sorry, I did not hear you.
    nomatch: Sorry, I did not understand.
    goodbye: Sorry, I could not help you. Please call again later. Goodbye.
    error: Sorry, something went wrong. Please call again later.
    confirm: Did you say {answer}?
    press: For {answer}, press {key}.
    use_keys: Please use the keys on your phone.
  hear:
    "yes": ["yes", yeah, correct]
    "no": ["no", wrong]
    repeat: [repeat, say that again]
    back: [go back, back]
    help: [help]
    operator: [operator]
  or: or
  keys: {"*": star, "#": hash}
  currencies: [USD, ZAR, KES]
  dates: ["the? DAY of? MONTH YEAR?", "MONTH the? DAY YEAR?"]
  days: {today: 0, tomorrow: 1, yesterday: -1}
  double: double
  also: {^zero: oh, ^one hundred: a hundred, ^one thousand: a thousand, hundred and: hundred}

lug:
  say:
    noinput: Nsonyiwa, siwulidde.
    nomatch: Nsonyiwa, sitegedde.
    goodbye: Nsonyiwa, sisobodde kukuyamba. Ddamu okube essimu oluvannyuma. Weeraba.
    error: Nsonyiwa, waliwo obuzibu. Ddamu okube essimu oluvannyuma.
    confirm: Ogambye {answer}?
    press: Ku {answer}, nyiga {key}.
    use_keys: Kozesa amapeesa g'essimu yo.
  hear:
    "yes": [yee, ye]
    "no": [nedda]
    repeat: [ddamu]
    back: [ddayo]
    help: [obuyambi]
    operator: [omukozi]
  or: oba
  keys: {"*": emmunyeenye, "#": haasi}

nso:
  say:
    noinput: Tshwarelo, ga se ka go kwa.
    nomatch: Tshwarelo, ga se ka kwešiša.
    goodbye: Tshwarelo, ga se ka kgona go go thuša. Hle leletša gape ka morago. Šala gabotse.
    error: Tshwarelo, go na le bothata. Hle leletša gape ka morago.
    confirm: Na o itše {answer}?
    press: Bakeng sa {answer}, tobetsa {key}.
    use_keys: Hle šomiša dikonope tša mogala wa gago.
  hear:
    "yes": [ee]
    "no": [aowa]
    repeat: [boeletša]
    back: [morago]
    help: [thušo]
    operator: [mošomi]
  or: goba
  keys: {"*": naledi, "#": heše}

sot:
  say:
    noinput: Tshwarelo, ha ke a o utlwa.
    nomatch: Tshwarelo, ha ke a utlwisisa.
    goodbye: Tshwarelo, ha ke a kgona ho o thusa. Ka kopo letsa hape hamorao. Sala hantle.
    error: Tshwarelo, ho na le bothata. Ka kopo letsa hape hamorao.
    confirm: Na o itse {answer}?
    press: Bakeng sa {answer}, tobetsa {key}.
    use_keys: Ka kopo sebedisa dikonopo tsa mohala wa hao.
  hear:
    "yes": [ee, eya]
    "no": [tjhe]
    repeat: [pheta]
    back: [morao]
    help: [thuso]
    operator: [mosebeletsi]
  or: kapa
  keys: {"*": naledi, "#": heshe}

swa:
  say:
    noinput: Samahani, sijakusikia.
    nomatch: Samahani, sijaelewa.
    goodbye: Samahani, sijaweza kukusaidia. Tafadhali piga simu tena baadaye. Kwaheri.
    error: Samahani, kuna tatizo. Tafadhali piga simu tena baadaye.
    confirm: Umesema {answer}?
    press: Kwa {answer}, bonyeza {key}.
    use_keys: Tafadhali tumia vitufe vya simu yako.
  hear:
    "yes": [ndiyo, ndio, sawa, naam]
    "no": [hapana, siyo]
    repeat: [rudia]
    back: [nyuma, rudi nyuma]
    help: [msaada]
    operator: [mhudumu]
  or: au
  refuse: sitaki
  keys: {"*": nyota, "#": reli}
  currencies: [KES]
  dates: ["tarehe? DAY mwezi_wa? MONTH mwaka? YEAR?", "MONTH tarehe? DAY mwaka? YEAR?"]
  days: {leo: 0, kesho: 1, kesho kutwa: 2, jana: -1, juzi: -2}
  also: {^sifuri: sufuri, na: ""}

tsn:
  say:
    noinput: Intshwarele, ga ke a go utlwa.
    nomatch: Intshwarele, ga ke a tlhaloganya.
    goodbye: Intshwarele, ga ke a kgona go go thusa. Tsweetswee leletsa gape moragonyana. Sala sentle.
    error: Intshwarele, go na le bothata. Tsweetswee leletsa gape moragonyana.
    confirm: A o rile {answer}?
    press: Go bona {answer}, tobetsa {key}.
    use_keys: Tsweetswee dirisa dikonopo tsa mogala wa gago.
  hear:
    "yes": [ee]
    "no": [nnyaa]
    repeat: [boeletsa]
    back: [morago]
    help: [thuso]
    operator: [modiri]
  or: kgotsa
  keys: {"*": naledi, "#": heshe}

xho:
  say:
    noinput: Uxolo, andikuvanga.
    nomatch: Uxolo, andiqondanga.
    goodbye: Uxolo, andikwazanga ukukunceda. Nceda ufowune kwakhona kamva. Sala kakuhle.
    error: Uxolo, kukho ingxaki. Nceda ufowune kwakhona kamva.
    confirm: Uthe {answer}?
    press: Ukufumana {answer}, cofa {key}.
    use_keys: Nceda usebenzise amaqhosha efowuni yakho.
  hear:
    "yes": [ewe]
    "no": [hayi]
    repeat: [phinda]
    back: [emva]
    help: [uncedo]
    operator: [umsebenzi]
  or: okanye
  refuse: andifuni
  keys: {"*": inkwenkwezi, "#": iheshi}

yor:
  say:
    noinput: Ẹ má bínú, mi ò gbọ́ yín.
    nomatch: Ẹ má bínú, kò yé mi.
    goodbye: Ẹ má bínú, mi ò lè ràn yín lọ́wọ́. Ẹ jọ̀wọ́ ẹ tún pè tó bá yá. Ó dàbọ̀.
    error: Ẹ má bínú, ìṣòro kan wà. Ẹ jọ̀wọ́ ẹ tún pè tó bá yá.
    confirm: Ṣé ẹ sọ pé {answer}?
    press: Fún {answer}, ẹ tẹ {key}.
    use_keys: Ẹ jọ̀wọ́ ẹ lo àwọn bọ́tìnì fóònù yín.
  hear:
    "yes": [bẹ́ẹ̀ni]
    "no": [rárá, bẹ́ẹ̀kọ́]
    repeat: [tún sọ]
    back: [padà]
    help: [ìrànlọ́wọ́]
    operator: [òṣìṣẹ́]
  or: tàbí
  keys: {"*": ìràwọ̀, "#": háàṣì}

zul:
  say:
    noinput: Uxolo, angikuzwanga.
    nomatch: Uxolo, angiqondanga.
    goodbye: Uxolo, angikwazanga ukukusiza. Sicela ushaye futhi kamuva. Sala kahle.
    error: Uxolo, kukhona inkinga. Sicela ushaye futhi kamuva.
    confirm: Uthe {answer}?
    press: Ukuthola {answer}, cindezela {key}.
    use_keys: Sicela usebenzise izinkinobho zocingo lwakho.
  hear:
    "yes": [yebo]
    "no": [cha]
    repeat: [phinda]
    back: [emuva]
    help: [usizo]
    operator: [isisebenzi]
  or: noma
  refuse: angifuni
  keys: {"*": inkanyezi, "#": iheshi}
