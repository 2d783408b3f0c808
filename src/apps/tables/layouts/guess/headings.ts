import type { Cell } from "../../formats/cell.js";
import { labelKey } from "../../formats/sheet.js";

// The headings that say what a column, a row or a sheet holds.

export type HeadingTest = (text: Cell | undefined) => boolean;

const choiceOf = (words: string): string => `(?:${words.trim().split(/\s+/).join("|")})`;

const wordsOf = (text: string): string => labelKey(text.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2"));

function matching(source: string): HeadingTest {
  const pattern = new RegExp(source, "u");
  return (text) => typeof text === "string" && pattern.test(wordsOf(text));
}

const anyOf = (words: string): HeadingTest => matching(`(?<!\\p{L})${choiceOf(words)}(?!\\p{L})`);

const COSTS = `costs? prices? profits? kosten preis coûts? prix costos? costes? costi custos? precio koszty? náklady
  стоимость цена 費用 コスト 運賃 成本 运费`;
const RATES = "rates? tariffs? freight тариф";
const LIMITS =
  "capacity capacities limits? max maximum kapazität capacité capacidad capacidade capacità лимит 上限 容量";
const MINIMUMS = "min minimum mindestens mínimo минимум 下限";
const SUPPLIES = `supply supplies angebot vorrat offre oferta offerta aanbod podaż запасы? предложение 供給量? 供应量? 产量`;
const DEMANDS = `demands? bedarf nachfrage demande demanda domanda vraag popyt потребност[ьи] спрос 需要量? 需求量? 销量`;
const AMOUNTS = `${SUPPLIES} ${DEMANDS} amounts? quantity qty menge`;
const NEEDS = "requirements? required needs? needed";
const SEATS = "places? seats? spots? slots? size plätze plazas posti 定員";
const LENGTHS = "distances? km miles? entfernung distancia расстояние 距離 距离";
const PLACES =
  "nodes? vertex sites? city town location place plant mill factory depot warehouse market shop store customer";

/** Words that leave the sense of a heading about amounts as it is: what is counted, where, and over what time. */
const PLAIN = `${AMOUNTS} ${SEATS} ${PLACES} at of the net total number flows? loads? volume shipments? shipping transport
  production storage bounds? routes? arcs? edges? lanes? links? units? pieces pcs items cases boxes pallets t tons? tonnes?
  tonnen kg kt l lit(?:re|er)s m mw mwh kwh teu shifts people persons pupils students participants members workers staff
  daily weekly monthly yearly annual allowed`;

/** "Speed limit" and "duration (min)" have a word for a bound, but measure something that is not shipped. */
const namesOtherMeasure = matching(
  String.raw`(?<!\p{L})(?:speed|velocity|mph|km/?h|temp|temperature|duration|height|age)(?!\p{L})|(?<!\p{L})(?:time|travel|drive|delay|wait|eta)\P{L}+(?:in\P{L}+)?min(?!\p{L})|\p{L}.*[(\[]min[)\]]`,
);

/** A heading `mentions` a thing if one of its words does, and `means` it if all of them do. */
export interface Meaning {
  mentions: HeadingTest;
  means: HeadingTest;
}

/** What may follow the words that count: a unit in brackets, or a phrase such as "per day". */
const AFTERWORD = /[([/].*|(?<=\P{L})(?:per|in|pro|par|por)\P{L}.*/u;

const PERIODS = "per in pro par por h hr hour d day wk week month yr year trip";

const hasCapacity = matching("capaci|kapazit");

/** A bare word such as "max" could be about anything, so what follows it `counts` too. */
function meaning(words: string, plain = PLAIN, counts: HeadingTest = () => false): Meaning {
  const [hasWord, isKnown] = [anyOf(words), new RegExp(`^${choiceOf(`${words} ${plain} ${PERIODS}`)}?$`, "u")];
  const mentions: HeadingTest = (text) => hasWord(text) && !namesOtherMeasure(text);
  const means: HeadingTest = (text) => {
    const own = counts(text) ? wordsOf(String(text)) : wordsOf(String(text)).replace(AFTERWORD, "");
    return mentions(text) && hasWord(own) && own.split(/\P{L}+/u).every((word) => isKnown.test(word));
  };
  return { mentions, means };
}

/** What may follow a word for numbers: a unit, a year, or what they are for. */
const UNIT = String.raw`(?:[ _](?:per|in|pro|par|por)[ _].*| ?[(\[/].*|[ _](?!id|no|nr)[^ _]{1,3}|[ _]?\d{4}){0,2}\P{L}{0,2}`;
const endingIn = (words: string, more = ""): HeadingTest =>
  matching(`(?<!\\p{L})${choiceOf(words)}(?:${UNIT}${more})$`);

/** A heading that only numbers can stand under. "Unit cost (EUR)" is one, whereas "cost centre" and "order" are not. */
export const demandsNumbers = endingIn(`${COSTS} ${LIMITS} ${MINIMUMS} ${AMOUNTS}`);

const [endsInCost, RATE] = [
  endingIn(COSTS, "|[ _](?:to|of|for)[ _].*|[ _]each"),
  meaning(RATES, `${PLAIN} eur usd gbp`),
];

export const COST: Meaning = {
  mentions: anyOf(`${COSTS} ${RATES}`),
  means: (text) => endsInCost(text) || RATE.means(text),
};

/** What graph libraries call a cost. */
export const WEIGHT = meaning("weights?", "edges? arcs?");

export const FIXED_COST = meaning(
  "fix fixed fixedcosts? opening setup set.up overhead fixkosten fixes? fij[oa]s? fiss[oi] fixos? 固定費 固定成本",
  `${COSTS} ${PLAIN} charges? fees? eur usd gbp`,
);

/** What is shipped at least, if anything is. */
export const LOT = meaning("lots? moq losgröße mindestlosgröße", `${MINIMUMS} least size ${PLAIN}`);

const PENALTIES = "penalty penalties strafkosten pénalité penalización";
const CHARGES = `${COSTS} ${RATES} ${PENALTIES} charges? fees? premium surcharge`;

export const namesPenalty = anyOf(PENALTIES);

/** A price for passing a bound. "Overtime" alone could be hours, and "shortage" an amount. */
function priceFor(side: string, words: string): Meaning {
  const { mentions, means } = meaning(`${side} ${words}`, `${CHARGES} ${PLAIN} ${LIMITS} sales? for eur usd gbp`);
  const [namesCharge, isSide] = [anyOf(CHARGES), matching(`^${side}$`)];
  return { mentions, means: (text) => isSide(text) || (means(text) && namesCharge(text)) };
}

export const UNDER = priceFor(
  "under",
  "unmet unserved unfilled short shortage shortfall stockout backorder lost underage fehlmenge",
);

export const OVER = priceFor("over", "overtime excess overage overflow overload überstunden");

export const MINIMUM = meaning(
  `${MINIMUMS} least lower lowerbound minflow`,
  `${PLAIN} ${NEEDS} capacity limit`,
  () => true,
);

export const MAXIMUM = meaning(
  `${LIMITS} cap most upper upperbound maxflow`,
  `${PLAIN} available`,
  (text) => !hasCapacity(text),
);

/** The two sides of a range. */
export const LEAST = meaning(`${MINIMUMS} least lower low lb minimo`, `${PLAIN} ${NEEDS} capacity limit`);

export const MOST = meaning(`${LIMITS} cap most upper high ub höchstens máximo massimo максимум`);

export const AMOUNT = meaning(`${AMOUNTS} ${NEEDS} stock available availability orders?`);

export const SUPPLY = meaning(`${SUPPLIES} stock available production`, `${PLAIN} ${LIMITS} ${MINIMUMS} most least`);

export const DEMAND = meaning(`${DEMANDS} ${NEEDS} consumption`, `${PLAIN} ${LIMITS} ${MINIMUMS} most least`);

export const SEAT = meaning(SEATS, `${PLAIN} free available class group room`);

/** The two ends of an arc. */
export const TAIL = meaning(
  "from source src origin start tail von quelle origen origine depuis van откуда 出発地 起点",
  `${PLACES} id name`,
);

export const HEAD = meaning(
  "to target dst dest destination end head sink nach ziel destino vers naar куда 到着地 终点",
  `${PLACES} id name`,
);

export const NODE = meaning(`${PLACES} id name label`, "no number");

export const MASS = meaning(
  "mass masses weights? amount m w p prob probability count density intensity population value",
);

export const namesBound: HeadingTest = (text) => [AMOUNT, MAXIMUM, MINIMUM].some(({ mentions }) => mentions(text));

export const meansBound: HeadingTest = (text) => [AMOUNT, MAXIMUM, MINIMUM].some(({ means }) => means(text));

/** A heading for labels, as against a label such as "Shop 2". */
export const namesPlace: HeadingTest = (text) => !/\d/.test(String(text)) && (NODE.means(text) || namesLabels(text));

export const namesLength = anyOf(LENGTHS);

export const namesDistance = anyOf(`${LENGTHS} time hours minutes`);

/** What sets one network apart from another in the same table. */
const PRODUCTS =
  "products? goods? commodity commodities items? sku material article produkt ware produit producto товар 品目 产品";

export const namesProducts = anyOf(PRODUCTS);

/** What may each have a network of its own. */
export const namesGoods = anyOf(`${PRODUCTS} period week scenario`);

export const THROUGHPUT = meaning("throughput durchsatz", `${PLAIN} ${LIMITS}`);

export const namesLatitude = anyOf("lat latitude latitud latitudine breite breitengrad широта 緯度 纬度");

export const namesLongitude = anyOf("lon lng long longitude longitud longitudine länge längengrad долгота 経度 经度");

/** x, y and z, each maybe with a word such as "coordinate", or a unit. */
export const COORDINATE_TESTS = ["(?:x|easting)", "(?:y|northing)", "z"].map((axis) =>
  matching(
    String.raw`^(?:(?:coord|koord|pos|loc)\p{L}*[ _.-]?)?${axis}(?:[ _.-]?(?:(?:coord|koord|pos)\p{L}*|k?m|mi))?(?: ?[(\[].*)?$`,
  ),
);

/** The columns of a form's answers. */
export const namesChoice = matching(
  "choice|pref|rank|wish|option|pick|priorit|favou?rite|wahl|wunsch|wünsche|choix|v(?:œ|oe)u|opci[oó]n|scelt|keuze|выбор|希望|志愿",
);

export const namesPerson = anyOf(`names? surname firstname lastname student pupil participant person member applicant
  vorname nachname schüler(?:in)? nom prénom nombre apellidos? nome naam имя фамилия 氏名 名前 姓名`);

export const namesEmail = anyOf("e-?mail mail courriel correo username");

export const namesMoment = anyOf("timestamp time date submitted zeitstempel horodateur temporal タイムスタンプ");

/** "First" and so on, in a few languages. */
export const ORDINAL_TESTS = [
  "first erste[rs]? erst(?:wahl|wunsch) premi(?:er|ère) primer[ao]? prim[ao] eerste 第一.*",
  "second[aoe]? zweite[rs]? zweit(?:wahl|wunsch) deuxième segund[ao] tweede 第二.*",
  "third dritte[rs]? dritt(?:wahl|wunsch) troisième tercer[ao]? terz[ao] derde 第三.*",
  "fourth vierte[rs]? quatrième cuart[ao] quart[ao] vierde",
  "fifth fünfte[rs]? cinquième quint[ao] vijfde",
  ..."sixth seventh eighth ninth tenth".split(" "),
].map(anyOf);

export const namesTotal = anyOf(`totals? subtotal sum gesamt summe gesamtergebnis totale totaal somme suma razem celkem
  итого всего 合計 総計 合计 总计`);

export const namesRemarks = anyOf(`remarks? notes? comments? description memo bemerkung(?:en)? kommentar notiz(?:en)?
  remarques? commentaires? observaciones notas? comentarios? opmerking(?:en)? uwagi примечани[ея] комментарий 備考 备注`);

/** The corner of a matrix that says what its rows are, as in "worker" or "from/to". */
export const namesLabels = matching(
  `^${choiceOf("names? id labels? index rows? from workers? employees? person agents? jobs? tasks? machines? items?")}(?:[ _](?:id|name|no))?$|^\\p{L}+ ?[\\\\/] ?\\p{L}{2,}$`,
);

const hasBoundWord = anyOf(`${LIMITS} ${MINIMUMS}`);

/** A word for a bound, in a heading that is about something else. */
export const namesLimitOfOther: HeadingTest = (text) => hasBoundWord(text) && namesOtherMeasure(text);

/** Nothing, where the text names both or neither. */
export function sideOf(text: Cell | undefined): "supply" | "demand" | undefined {
  return SUPPLY.mentions(text) === DEMAND.mentions(text) ? undefined : SUPPLY.mentions(text) ? "supply" : "demand";
}

export const namesPeople = anyOf(
  "workers? employees? staff persons? people nurses? volunteers? students? pupils? reviewers? shifts?",
);
