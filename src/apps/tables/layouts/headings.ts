import type { Cell } from "../formats/cell.js";
import { labelKey } from "../formats/sheet.js";

// The headings that say what a column, a row or a sheet holds.

export type HeadingTest = (text: Cell | undefined) => boolean;

const choiceOf = (words: string): string => `(?:${words.trim().split(/\s+/).join("|")})`;

function matching(source: string): HeadingTest {
  const pattern = new RegExp(source, "u");
  return (text) => typeof text === "string" && pattern.test(labelKey(text.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")));
}

const anyOf = (words: string): HeadingTest => matching(`(?<!\\p{L})${choiceOf(words)}(?!\\p{L})`);

const COSTS = `costs? prices? profits? kosten preis coûts? prix costos? costes? costi custos? precio koszty? náklady
  стоимость цена 費用 コスト 運賃 成本 运费`;
const LIMITS =
  "capacity capacities limits? max maximum kapazität capacité capacidad capacidade capacità лимит 上限 容量";
const MINIMUMS = "min minimum mindestens mínimo минимум 下限";
const SUPPLIES = `supply supplies angebot vorrat offre oferta offerta aanbod podaż запасы? предложение 供給量? 供应量? 产量`;
const DEMANDS = `demands? bedarf nachfrage demande demanda domanda vraag popyt потребност[ьи] спрос 需要量? 需求量? 销量`;
const AMOUNTS = `${SUPPLIES} ${DEMANDS} amounts? quantity qty menge`;

export const namesCost = anyOf(`${COSTS} rates? tariffs? freight тариф`);

export const namesFixedCost =
  anyOf(`fix fixed fixedcosts? opening setup set.up overhead fixkosten fixes? fij[oa]s? fiss[oi] fixos?
  固定費 固定成本`);

const LENGTHS = "distances? km miles? entfernung distancia расстояние 距離 距离";

export const namesLength = anyOf(LENGTHS);

export const namesDistance = anyOf(`${LENGTHS} time hours minutes`);

export const namesLimit = anyOf(`${LIMITS} cap most upper`);

export const namesMinimum = anyOf(`${MINIMUMS} least lower`);

export const namesAmount = anyOf(`${AMOUNTS} stock available availability requirements? required needs? orders?`);

export const namesSupply = anyOf(`${SUPPLIES} stock available production`);

export const namesDemand = anyOf(`${DEMANDS} requirements? required needs? consumption`);

/** Among several columns of numbers, the first of these tests that any passes finds the amounts. */
export const AMOUNT_HEADINGS = {
  exact: [namesAmount, namesLimit],
  max: [namesLimit, namesAmount],
  min: [namesMinimum, namesAmount],
};

export const namesSeats = anyOf("places? seats? spots? slots? size plätze plazas posti 定員");

/** The two sides of a range. */
export const namesLeast = anyOf(`${MINIMUMS} least lower low lb minimo`);

export const namesMost = anyOf(`${LIMITS} cap most upper high ub höchstens máximo massimo максимум`);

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

/** The two ends of an arc. */
export const namesTail = anyOf(
  "from source src origin start tail von quelle origen origine depuis van откуда 出発地 起点",
);

export const namesHead = anyOf(
  "to target dst dest destination end head sink nach ziel destino vers naar куда 到着地 终点",
);

/** What graph libraries call a cost. */
export const namesWeight = anyOf("weights?");

/** What may follow such a word: a unit or a year. */
const UNIT = String.raw`(?:[ _](?:per|in|pro|par|por)[ _].*| ?[(\[/].*|[ _](?!id|no|nr)[^ _]{1,3}|[ _]?\d{4}){0,2}\P{L}{0,2}`;

/** A heading that only numbers can stand under. "Unit cost (EUR)" is one, whereas "cost centre" and "order" are not. */
export const demandsNumbers = matching(`(?<!\\p{L})${choiceOf(`${COSTS} ${LIMITS} ${MINIMUMS} ${AMOUNTS}`)}${UNIT}$`);

export const namesTotal = anyOf(`totals? subtotal sum gesamt summe gesamtergebnis totale totaal somme suma razem celkem
  итого всего 合計 総計 合计 总计`);

export const namesRemarks = anyOf(`remarks? notes? comments? description memo bemerkung(?:en)? kommentar notiz(?:en)?
  remarques? commentaires? observaciones notas? comentarios? opmerking(?:en)? uwagi примечани[ея] комментарий 備考 备注`);

/** The corner of a matrix that says what its rows are, as in "worker" or "from/to". */
export const namesLabels = matching(
  `^${choiceOf("names? id labels? index rows? from workers? employees? person agents? jobs? tasks? machines? items?")}(?:[ _](?:id|name|no))?$|^\\p{L}+ ?[\\\\/] ?\\p{L}{2,}$`,
);
