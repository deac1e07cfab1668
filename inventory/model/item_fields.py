"""Each column of the item table, declared once.

The reader, its checks, the project file and the editor all follow `ITEM_FIELDS`.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Literal, NamedTuple

from inventory.arrays import Flags, Floats

FieldKind = Literal["text", "number", "share", "duration", "days", "date"]


class Range(NamedTuple):
    """The numbers that a column takes. A cell outside them is left empty, and listed."""

    must_be: str
    excludes: Callable[[Floats], Flags]


NOT_NEGATIVE = Range("0 or more", lambda values: values < 0)
POSITIVE = Range("above 0", lambda values: values <= 0)
PROBABILITY = Range("above 0% and below 100%", lambda values: (values <= 0) | (values >= 1))


@dataclass(frozen=True)
class ItemField:
    """
    label: its name where a file's columns are mapped.
    heading, help: in the editor. They may name {money}, {period} and {shortage}.
    kind: a "share" is kept as a fraction and shown in %. A "duration" may have a unit in its cell.
        "days" is a duration that the reader converts to days.
    words: patterns for its headers, apart by commas, in lower case and without accents.
        A header that is exactly `name` always fits.
    lesser_words: likewise, for headers that give way to one that fits `words`.
    precedence: where a header fits two columns, the higher wins, and then the earlier.
    allowed: None for any number.
    choices: the texts that the editor offers.
    for_groups: whether the row of a supplier or class can give it.
    stored: False if the reader folds it into another column or table.
    several: whether a table may have more than one such column.
    beside_demand: whether it is also looked for in a demand table.
    position: its place in the editor, from the left. None keeps it out of the editor.
    """

    name: str
    label: str
    _: KW_ONLY
    heading: str = ""
    help: str = ""
    kind: FieldKind = "number"
    words: str = ""
    lesser_words: str = ""
    precedence: int = 0
    allowed: Range | None = NOT_NEGATIVE
    zero_is_unset: bool = False
    choices: tuple[str, ...] = ()
    for_groups: bool = True
    stored: bool = True
    several: bool = False
    beside_demand: bool = True
    position: int | None = 1000


def _folded(
    name: str, label: str, words: str, kind: FieldKind = "number", several: bool = False
) -> ItemField:
    """A column that the reader folds into others."""
    return ItemField(
        name,
        label,
        kind=kind,
        words=words,
        precedence=0 if kind == "number" else 7,
        several=several,
        stored=False,
        beside_demand=False,
    )


QUANTITY_WORDS = r"(qty|quantity|menge|quantite|qte|cantidad|cant|cdad|quantidade|qtde?)"
_LEAD = (
    r"(lead times?|lt|deliv(ery)? time|replenishment time|(plan)?lieferzeit|"
    r"wiederbeschaffungszeit|wbz|delai( de livraison| d appro\w*)?|"
    r"plazo( de entrega)?|tiempo de entrega|prazo( de entrega)?|tempo de (entrega|reposicao)|"
    r"beschaffungszeit|tempo di consegna|levertijd)"
)
_TIME_UNITS = r"((working |business |calendar )?days|weeks|wks|months|mths)"
_SPREAD = (
    r"(sd|std( dev)?|st dev|stdev|standard deviation|deviation|sigma|spread|variability|"
    r"streuung|ecart type|desviacion)"
)
_HOLDING = r"(holding|carrying|lagerhaltungs?|lager(?=kosten)|possession|stockage|almacenamiento)"
_LEAST = r"(min|mini|minim\w+|mindest\w*)"
_VALUE = (
    r"(money|value|amount|spend|\w*wert|valeur|montant|valor|importe|monto|eur|usd|gbp|chf|brl)"
)
UNIT_WORDS = (
    r"(units? of measures?( code)?|uo m|u m|udm|unit|\w*einheit(en ?code)?|b?me|"
    r"(code )?unite( de mesure)?|(cod )?unidad( de)?( medida)?|unidade( de medida)?|umb)"
)
_BOUGHT = r"(purch\w*|buy(ing)?|order(ing)?|po|supplier|vendor|achats?|commande|compras?|pedido)"
CLOSURE_WORDS = (
    r"(clos(ed|ure|ing)|shut down|holidays?|vacation|geschlossen|\w*ferien|\w*urlaub|"
    r"no orders(?= (from|until|till|to))|cny|(chinese|lunar) new year|"
    r"schliess\w+|ferme(ture)?|conges?|cerrado|cierre|vacaciones|fechado|fechamento|ferias|recesso)"
)
_WEIGHT = r"(weight|wt|wgt|(brutto|netto|stuck|einzel|artikel|lade)?gewicht|poids|peso)"
_VOLUME = r"(volume|vol|cube|cubage|(lade|stuck)?volumen|cubagem|cbm|m 3)"
_WEIGHT_UNITS = r"(kgs?|kilos?|kilograms?|g|gr|grams?|t|to|tonnes?|lbs?|pounds?|oz|mg)"
_VOLUME_UNITS = r"(cbm|[cd]?m 3|l|ltr|lit(re|er|ro)s?|ml|ccm|cu ft|cft|ft 3|cu in|in 3)"
_CONTAINER = r"(container|truck(load)?|vehicle|lkw|conteneur|camion|contenedor|conteiner|caminhao)"
_LADEN = r"^(?!.*(tare|tara|empty|leer)).*"  # not what the container itself weighs
_EACH = r"((per|pro|je) )?(unit|piece|pcs?|each|stk|stuck)"
_ONE = r"(unit|item|each|piece|product|gross|net|shipping|case|carton|box|pack)"
_OF_ONE = (
    r"( (brut|net|bruto|neto|liquido|unitaire|unitario|each|(per|pro|je|par|por) "
    r"(unit|piece|item|stuck|unite|unidad|unidade|case|carton|box|pack|karton|colis|caja|caixa)))*"
)

LEAD_TIME_UNITS = ("days", "weeks", "months", "periods")
SUPPLIER_TERMS = ("min_order_value", "supplier_order_cost", "container_weight", "container_volume")
ITEM_STATUSES = ("active", "discontinued", "blocked", "run-out")

ITEM_FIELDS: tuple[ItemField, ...] = (
    # The reader knows these two by the words that it uses for a demand table.
    ItemField("sku", "SKU", kind="text", for_groups=False, position=0),
    ItemField("description", "Description", kind="text", for_groups=False, position=180),
    ItemField(
        "supplier",
        "Supplier",
        kind="text",
        words=r"suppliers?, vendors?, lieferant\w*, kreditor, fournisseurs?, proveedor(es)?, "
        r"fornecedor(es)?, fornitore, leverancier",
        precedence=-4,
        position=10,
    ),
    ItemField(
        "abc",
        "ABC class",
        heading="Class",
        help="Empty: by its share of the value.",
        kind="text",
        words=r"^abc( \w+)?$, ^class$, ^klasse$, classe abc, clase abc",
        precedence=-3,
        choices=("A", "B", "C"),
        position=20,
    ),
    ItemField(
        "unit_cost",
        "Unit cost",
        heading="Unit cost ({money})",
        help="Values orders, stock and exceptions.",
        words=r"(unit|standard|std|average|avg|item|purchase|landed) cost, "
        r"cost (price|per unit|each), (purchase|buy(ing)?|standard|moving( average)?) price, "
        r"^cost( money)?$, stuckkosten, (einkaufs|einstands|standard|ek )preis, ^ek$, "
        r"cout( unitaire)?, prix d achat, cost[eo]( unitario)?, precio de compra, "
        r"custo( unitario)?, preco de compra, valuation rate, last purchase rate, "
        r"(supplier|vendor|net|case|carton|box|pack) (price|cost), (price|cost) per \w+, "
        r"(preis|prix|precio|preco) (pro|je|par|por) \w+, nettopreis, gleitender preis",
        lesser_words=r"^((last|latest|current|replacement|moving|weighted|ave?|fifo|direct|base|"
        r"buy(ing)?) )+cost( money)?$, ^(last|latest) (po|order|paid) price( money)?$, "
        r"^(cost ea|avco|wac|letzter ek|pmp|cump)( money)?$",
        precedence=-2,
        zero_is_unset=True,
        position=40,
    ),
    ItemField(
        "holding_rate",
        "Holding rate",
        heading="Holding rate (% a year)",
        help="Of the unit cost.",
        kind="share",
        words=rf"{_HOLDING}.*(rate|pct|satz), (taux|tasa).* {_HOLDING}, lagerzins\w*",
        allowed=POSITIVE,
        position=130,
    ),
    ItemField(
        "holding_cost",
        "Holding cost",
        heading="Holding ({money} a unit a {period})",
        help="Wins over the rate.",
        words=f"{_HOLDING}(kosten)?, storage cost",
        allowed=POSITIVE,
        position=140,
    ),
    # Read from a holding cost whose header names a length of time.
    ItemField(
        "yearly_holding_cost",
        "Yearly holding cost",
        heading="Holding ({money} a unit a year)",
        help="Wins over the rate.",
        allowed=POSITIVE,
        position=150,
    ),
    ItemField(
        "ordering_cost",
        "Ordering cost",
        heading="Ordering ({money} an order)",
        help="The cost of placing one.",
        words="order(ing)? costs?, set up costs?, cost per order, bestell(fix)?kosten, "
        "cout de (commande|passation), cost[eo] (de|por) pedido",
        position=160,
    ),
    ItemField(
        "backorder_cost",
        "Backorder cost",
        heading="Shortage ({money} a unit {shortage})",
        help="The backorder cost.",
        words="(back order|shortage|stock out|backlog|penalty) (costs?|penalty), "
        "fehlmengenkosten, cout de rupture, cost[eo] de rotura",
        position=170,
    ),
    ItemField(
        "lead_time",
        "Lead time",
        help="In the unit beside it. Receipts, where given, win.",
        kind="duration",
        words=_LEAD,
        lesser_words=rf"^({_BOUGHT} |supply |delivery )?lead (in )?{_TIME_UNITS}$, "
        rf"^{_TIME_UNITS} (lead|to deliver)$, ^liefer(frist|dauer)( in)?( tagen?| wochen)?$",
        precedence=2,
        position=50,
    ),
    ItemField(
        "lead_time_sd",
        "Lead-time spread",
        heading="Spread",
        help="The lead time's standard deviation, in the same unit.",
        kind="duration",
        words=f"{_LEAD}.* {_SPREAD}, {_SPREAD}.* {_LEAD}",
        precedence=3,
        position=60,
    ),
    ItemField(
        "lead_time_unit",
        "Lead time unit",
        help="A period is a {period}.",
        kind="text",
        words=f"{_LEAD} (unit|uom|einheit|unite|unidad)$",
        precedence=4,
        choices=LEAD_TIME_UNITS,
        position=70,
    ),
    ItemField(
        "moq",
        "MOQ",
        heading="MOQ (units)",
        help="The smallest order.",
        words=rf"moq, min(imum)? (order|purchase|lot)\w*, min(imum)? {QUANTITY_WORDS}, "
        rf"mindest(bestell)?menge, mindestlosgrosse, {QUANTITY_WORDS} mini\w*, "
        r"minimum de commande, commande mini\w*, (pedido|lote|compra) minim[ao], "
        r"(supplier|vendor) min(imum)?$, mindestbestellung, mindestabnahme\w*",
        position=80,
    ),
    ItemField(
        "pack_size",
        "Pack size",
        heading="Pack (units)",
        help="Orders are multiples of it.",
        words=rf"(pack|case|carton|box) (size|{QUANTITY_WORDS}), case pack, ^pack$, "
        r"units per \w+, multiples?, rounding( value)?, vpe, verpackungseinheit, rundungswert, "
        r"gebinde\w*, colisage, conditionnement, multiplo, unidades por (caja|caixa), "
        r"(stuck|menge) (pro|je) (karton|packung), (unites|pieces) par (carton|colis), "
        rf"(pieces|pcs|{QUANTITY_WORDS}) per (case|carton|box|pack)",
        zero_is_unset=True,
        position=90,
    ),
    ItemField(
        "csl",
        "Target service level",
        heading="Service level (%)",
        help="This item's target, such as 98.",
        kind="share",
        words=r"csl, service( level| target)?, ^target( pct)?$, servicegrad, "
        r"lieferbereitschaft\w*, (taux|niveau) de service, nivel de servicio",
        allowed=PROBABILITY,
        position=100,
    ),
    ItemField(
        "min_csl",
        "Lowest service level",
        heading="Lowest service level (%)",
        help="Service by SKU gives this item no lower target.",
        kind="share",
        words=r"(min|minimum|lowest|least) (csl|service( level)?), (csl|service( level)?) "
        r"(min|minimum|floor), mindest ?servicegrad, (niveau|taux) de service minim\w+, "
        r"nivel de servicio minimo",
        precedence=6,
        allowed=PROBABILITY,
        position=178,
    ),
    ItemField(
        "critical",
        "Critical",
        help="Service by SKU keeps a critical item's target high, whatever its price.",
        kind="text",
        words=r"^(is )?critical( (item|part|spare|flag))?$, ^kritisch$, ^critique$, ^critico$",
        precedence=6,
        choices=("yes", "no"),
        position=178,
    ),
    ItemField(
        "selling_price",
        "Selling price",
        heading="Selling price ({money})",
        help="Of one unit. Service by SKU can weight the fill rate by margin.",
        words=r"^(unit )?(selling|sell|sales?|retail) price( money| per unit)?$, "
        r"^(verkaufs|vk )preis( money)?$, ^prix de vente( money)?$, "
        r"^(precio de venta|preco de venda)( money)?$",
        zero_is_unset=True,
        beside_demand=False,
        position=179,
    ),
    ItemField(
        "on_hand",
        "On hand",
        heading="On hand (units)",
        help="At the plan's start. Below 0 is a backlog.",
        words=r"on hand, soh, qoh, "
        r"^((current|closing|physical|total) )?(stock|inventory)( levels?| "
        rf"{QUANTITY_WORDS}| units| balance| actuel| actual| physique| fisico| total| reel)?$, "
        r"in stock, ^(lager|ist|aktueller |gesamt|physischer )?bestand$, en stock, existencias?, "
        r"^inventario$, ^stocks$, ^(saldo (em |de )?)?estoque( atual| fisico| total)?$, "
        rf"em estoque, (actual|bal(ance)?|inventoried) {QUANTITY_WORDS}, lagermenge, "
        r"vorratige menge, a (la )?mano, em maos, ^giacenza$, ^voorraad$",
        precedence=-2,
        allowed=None,
        for_groups=False,
        position=30,
    ),
    ItemField(
        "backlog",
        "Backlog",
        words="^backlog$, ^(location |qty |quantity )?back order(s|ed)?( qty)?$, ruckstand",
        precedence=-1,
        allowed=None,
        for_groups=False,
        stored=False,
    ),
    ItemField(
        "reorder_point",
        "Re-order point",
        heading="Current re-order point (units)",
        help="In your ERP today.",
        words=r"re order (point|level), rop, order point, ^min( stock| level)?$, meldebestand, "
        r"^stock mini\w*$, bestellpunkt, point de commande, punto de (pedido|reorden)",
        allowed=None,
        for_groups=False,
        position=110,
    ),
    ItemField(
        "order_quantity",
        "Order quantity",
        heading="Current quantity (units)",
        help="In your ERP today.",
        words=f"(re )?order {QUANTITY_WORDS}, roq, eoq, (lot|batch) size, bestellmenge, "
        f"losgrosse, {QUANTITY_WORDS} de (commande|pedido)",
        zero_is_unset=True,
        for_groups=False,
        position=120,
    ),
    ItemField(
        "error_mean",
        "Average forecast error",
        heading="Error mean",
        help="Only for the error model “given”, in its unit.",
        words="error mean, mean (forecast )?error, (forecast )?bias",
        precedence=1,
        allowed=None,
        position=190,
    ),
    ItemField(
        "error_sd",
        "Forecast error spread",
        heading="Error spread",
        help="Only for the error model “given”, in its unit.",
        words=f"error {_SPREAD}, {_SPREAD}.* error, rmse",
        precedence=2,
        position=200,
    ),
    # `Supply` says what the rest mean.
    ItemField(
        "reserved",
        "Reserved",
        heading="Reserved (units)",
        help="The part of the stock on hand that is promised to customers.",
        for_groups=False,
        words=r"reserved, reservee?s?, reserviert\w*, reservierung\w*, reservad[ao]s?, "
        r"reservations?, committed, allocated, alloue\w*, affectee?s?, engagee?s?, zugeteilt, "
        r"comprometid[ao]s?, asignad[ao]s?, empenhad[ao]s?, alocad[ao]s?, outgoing, ausgehend, "
        r"sortant, saliente, on sales orders?, on component lines, in auftrag, "
        r"en pedidos? (de )?venta, sur commande vente, earmarked, awaiting d[ei]spatch, "
        rf"^(open )?(sales|customer) orders?( {QUANTITY_WORDS})?$, ^on so$, ^so {QUANTITY_WORDS}$, "
        r"^kundenauftr\w+$, ^commandes? clients?$, ^pedidos? (de )?clientes?$, impegnat[ao], "
        r"gereserveerd",
        precedence=1,
        several=True,
        beside_demand=False,
        position=32,
    ),
    ItemField(
        "blocked",
        "Blocked",
        heading="Blocked (units)",
        help="The part of the stock on hand that is blocked, in quarantine or in inspection.",
        for_groups=False,
        words=r"blocked, quarant\w+, cuarentena, quarentena, insp, inspec\w+, qc, qa, "
        r"quality, damaged, defective, on hold, held, restricted, unavailable, not available, "
        r"unsellable, bloccat[ao], geblokkeerd, "
        r"expired, gesperrt\w*, sperr\w*, qualitat\w*, \w*prufbestand, nicht frei\w*, beschadigt, "
        r"abgelaufen, bloque\w*, qualite, endommage\w*, perime\w*, calidad, qualidade, "
        r"danad[ao]s?, "
        r"caducad[ao]s?, vencid[ao]s?, avariad[ao]s?, restrit[ao], no libre, non libre",
        precedence=1,
        several=True,
        beside_demand=False,
        position=34,
    ),
    ItemField(
        "status",
        "Status",
        help="Only an active item is bought. Empty is active.",
        kind="text",
        choices=ITEM_STATUSES,
        for_groups=False,
        words=r"\w*status, state, statut, etat, estado, estatus, stato, situa(cion|cao), "
        r"life cycle( phase| stage)?, lebenszyklus, cycle de vie, ciclo de vida",
        precedence=5,
        several=True,
        beside_demand=False,
        position=171,
    ),
    ItemField(
        "successor",
        "Successor",
        help="The SKU that takes over its demand and stock.",
        kind="text",
        for_groups=False,
        words=r"successor, (replaced|superseded|succeeded) (by|with), supersession, "
        r"replacement( item| sku| product| part| code)?( no)?$, follow up (material|item), "
        r"nachfolge\w*, ersetzt durch, ersatzartikel, remplacee? par, remplacant, successeur, "
        r"de remplacement, (sustituid|reemplazad|substituid)[ao] por, suce(s|ss)or, sustituto, "
        r"substituto, reemplazo, ^new (sku|(item|product|part|material) (no|number|code))$",
        precedence=5,
        beside_demand=False,
        position=172,
    ),
    ItemField(
        "shelf_life",
        "Shelf life",
        heading="Shelf life (days)",
        help="No order is larger than what sells in this time.",
        kind="days",
        zero_is_unset=True,
        words=r"shelf life, ^life( days| months)?$, \w*haltbarkeit, haltbarkeitsdauer, "
        r"duree de (vie|conservation), "
        r"vida util, prazo de validade, expiration (time|calculation)",
        precedence=6,
        beside_demand=False,
        position=173,
    ),
    ItemField(
        "order_every",
        "Time between orders",
        heading="Order every (days)",
        help="How often you order from the supplier.",
        kind="days",
        zero_is_unset=True,
        words=r"order(ed)? every, (re )?order(ing)? (cycle|frequency|interval), "
        r"review (period|cycle|interval), bestell(rhythmus|zyklus|intervall), "
        r"(frequence|cycle|periodicite) de commande, "
        r"(frecuencia|frequencia|ciclo) de (pedido|compra)s?",
        precedence=6,
        beside_demand=False,
        position=174,
    ),
    ItemField(
        "min_order_value",
        "Minimum order value",
        help="Of a whole order to the supplier.",
        zero_is_unset=True,
        words=rf"{_LEAST}\b.*\b{_VALUE}, {_VALUE}\b.*\b{_LEAST}, mindest\w*wert, mov, "
        rf"moq\b.*\b{_VALUE}, (least|lowest|smallest) order {_VALUE}, min order amt",
        precedence=6,
        beside_demand=False,
        position=175,
    ),
    ItemField(
        "supplier_order_cost",
        "Fixed cost of a supplier's order",
        heading="Fixed cost (an order to the supplier)",
        help="Such as freight: paid once, however many SKUs the order has.",
        words=r"(supplier|vendor|major|joint) (fixed )?(order(ing)?|set up) (cost|fee|charge), "
        r"(order|po|delivery|carriage) (fee|charge)(?! per (unit|item|piece|kg)), "
        r"order fixed costs?, frais de livraison, gastos de envio, "
        r"^fixed costs?( money)?$, fixed (freight|shipping), "
        r"(freight|shipping|delivery|transport|fee)( costs?| charge| fee)? per "
        r"(order|po|shipment|delivery), cost per (shipment|delivery|supplier order), "
        r"(fracht|liefer|versand|bestell)(kosten)?pauschale, "
        r"(fracht|versand)(kosten)? (pro|je) (bestellung|lieferung), frais de port, frais fixes, "
        r"(portes|flete|frete) (por pedido|fijos?|fixo), (cost[eo] fijo|custo fixo) por pedido",
        precedence=6,
        beside_demand=False,
        position=175,
    ),
    ItemField(
        "container_weight",
        "Container's weight",
        heading="Container (kg)",
        help="What one of the supplier's containers or trucks can carry.",
        zero_is_unset=True,
        words=rf"{_LADEN}{_CONTAINER}.*({_WEIGHT}|\b(kgs?|t|tonnes?|tons?|lbs?)), "
        rf"{_LADEN}{_WEIGHT}\b.*\b{_CONTAINER}, max(imum)? load {_WEIGHT_UNITS}, "
        rf"max(imum)? {_WEIGHT} per (shipment|load), "
        r"pay load, nutzlast, zuladung, charge utile, carga util",
        precedence=6,
        beside_demand=False,
        position=178,
    ),
    ItemField(
        "container_volume",
        "Container's volume",
        heading="Container (m³)",
        help="What one of the supplier's containers or trucks can hold.",
        zero_is_unset=True,
        words=rf"{_CONTAINER}.*({_VOLUME}|cu ft|ft 3), {_VOLUME}\b.*\b{_CONTAINER}, ladevolumen",
        precedence=6,
        beside_demand=False,
        position=178,
    ),
    ItemField(
        "unit_weight",
        "Unit weight",
        heading="Unit weight (kg)",
        help="Of one stock unit, to fill a container.",
        words=rf"^({_ONE} )*{_WEIGHT}{_OF_ONE}( (in )?{_WEIGHT_UNITS})?{_OF_ONE}$, "
        rf"^({_WEIGHT} )?(kgs?|g|lbs?) {_EACH}$, ^{_WEIGHT} {_EACH} {_WEIGHT_UNITS}$",
        precedence=6,
        zero_is_unset=True,
        beside_demand=False,
        position=179,
    ),
    ItemField(
        "unit_volume",
        "Unit volume",
        heading="Unit volume (m³)",
        help="Of one stock unit, to fill a container.",
        words=rf"^({_ONE} )*{_VOLUME}{_OF_ONE}( (in )?{_VOLUME_UNITS})?{_OF_ONE}$, "
        rf"^({_VOLUME} )?(cbm|m 3|cu ft) {_EACH}$, ^{_VOLUME} {_EACH} {_VOLUME_UNITS}$",
        precedence=6,
        zero_is_unset=True,
        beside_demand=False,
        position=179,
    ),
    ItemField(
        "currency",
        "Currency",
        help="Of the unit cost and the supplier's terms. Empty is your own.",
        kind="text",
        words=r"currency( code)?$, ^curr?$, ccy, crcy, \w*wahrung(scode)?, devise$, monnaie$, "
        r"moneda$, moeda$, divisa$",
        precedence=5,
        beside_demand=False,
        position=176,
    ),
    ItemField(
        "exchange_rate",
        "Exchange rate",
        help="What one unit of that currency is worth in your own.",
        zero_is_unset=True,
        words=r"(exchange|fx|currency) rate, ^fx$, (wechsel|umrechnungs)?kurs, taux de change, "
        r"(tipo|tasa|taxa) de cambio, ^cambio$",
        precedence=6,
        beside_demand=False,
        position=177,
    ),
    ItemField(
        "stock_unit",
        "Stock unit",
        kind="text",
        for_groups=False,
        words=rf"^(base|basic|stock(ing)?|inventory|primary( stock)?|default) {UNIT_WORDS}$, "
        rf"^{UNIT_WORDS} (de )?(base|basica|stock|estoque)$, ^(basis|lager)\w*einheit\w*$, "
        r"^(bun|bme|umb)$",
        precedence=5,
        beside_demand=False,
        position=None,
    ),
    ItemField(
        "purchase_unit",
        "Purchase unit",
        kind="text",
        for_groups=False,
        words=rf"^(default |primary )?{_BOUGHT} {UNIT_WORDS}$, "
        rf"^{UNIT_WORDS} (de? |do )?{_BOUGHT}$, "
        r"^(bestell|einkaufs?)\w*einheit\w*$, ^oun$",
        precedence=5,
        beside_demand=False,
        position=None,
    ),
    ItemField(
        "purchase_factor",
        "Stock units in a purchase unit",
        zero_is_unset=True,
        for_groups=False,
        words=rf"conversion, conv factor, ^fa[ck]?tor$, umrechnung(sfaktor)?, conversao, "
        rf"(units|{QUANTITY_WORDS}) (per|pro|je|par|por) ({_BOUGHT} )?{UNIT_WORDS}, "
        rf"({_BOUGHT}|uo m|unit) factor",
        precedence=5,
        beside_demand=False,
        position=None,
    ),
    ItemField(
        "product_code",
        "Product code",
        kind="text",
        for_groups=False,
        beside_demand=False,
        position=None,
    ),
    ItemField(
        "location_code",
        "Location code",
        kind="text",
        for_groups=False,
        beside_demand=False,
        position=None,
    ),
    _folded(
        "available",
        "Available stock",
        r"available, avail, free( stock| to use| qty| quantity)+$, ^free$, "
        r"(?<!frei\s)verfugbar\w*, "
        r"freier bestand, disponibles?, dispo, disponivel, stock libre$, fulfillable, "
        r"disponibile, beschikbaar",
    ),
    # SAP's stock without the blocked, but with the reserved.
    _folded(
        "unrestricted",
        "Unrestricted stock",
        r"unrestricted, frei verwendbar\w*, libre utiliza\w+, utilisation libre, "
        r"utilizacao livre, livre utilizacao",
    ),
    _folded(
        "on_order",
        "On order",
        r"on (purch\w* )?orders?, on po, open (po|purchase order|order)s?, incoming, inbound, "
        rf"^ordered( {QUANTITY_WORDS})?$, ^{QUANTITY_WORDS} ordered$, bestellt(e menge)?, "
        r"bestellbestand, in bestellung, offene bestell\w+, eingehend, en commande, entrant, "
        r"sur commande achat, (en|em) pedidos?( de)?( compra)?$, por (recibir|receber), "
        r"pendiente de recibir, a receber, entrante, ^due in$, ^purchase orders$, "
        rf"^(open |outstanding )?po {QUANTITY_WORDS}$, ^ordinato$, in bestelling, "
        r"^(reliquats?|commandes?) fournisseurs?$",
    ),
    _folded(
        "in_transit", "In transit", r"transit\w*, unterwegs, umlagerung\w*, traslado", several=True
    ),
    _folded(
        "due",
        "Due date",
        r"eta, due, next (delivery|receipt), expected, liefertermin, prochaine livraison, "
        r"proxima entrega",
        "date",
    ),
    _folded(
        "batch",
        "Batch, serial number or bin",
        r"^((no|numero|code|cod) (de |du )?)?(batch|lot|lote|serial|serie|lot "
        r"serial|bin|shelf|rack|"
        r"grn|pallet|lpn|handling unit|(storage|stock|inventory) "
        r"(bin|location)|sloc|charge|chargen|serien|lagerplatz|"
        r"emplacement|casier|ubicacion|endereco|localizacao|posicao|deposito)"
        r"( (no|nr|number|nummer|id|code|location|numero de serie))?$",
        "text",
        several=True,
    ),
    _folded("location", "Location", "", "text"),
    _folded(
        "stock_status",
        "Status of the stock",
        r"(stock|inventory|batch|lot|quality|qc|qa) (status|type|category|state), disposition, "
        r"bestandsart, (chargen|bestands|qualitats)(status|zustand), "
        r"(type|statut|etat|tipo|estado|status) (de|du|del|do) (stock|lote?|estoque)",
        "text",
        several=True,
    ),
    _folded(
        "expires",
        "Expiry date",
        r"expir\w+, exp( date)?, best before, use by, bbd, sled, mhd, verfall\w*, ablauf\w*, "
        r"\w*haltbar\w*, peremption, dlc, dluo, ddm, caducidad, vencimi?ento, validade",
        "date",
    ),
    ItemField(
        "unit",
        "Unit of the row's quantities",
        kind="text",
        words=f"^{UNIT_WORDS}$",
        precedence=-5,
        stored=False,
        beside_demand=False,
    ),
    _folded(
        "price_unit",
        "Units that the price is for",
        r"^per$, ^(price|cost) (unit|quantity|uo m|per)$, preiseinheit, ^pe$, ^por$, ^par$, "
        r"^(unite|base) de prix$, ^(unidad|cantidad base) (de )?precio$, ^unidade (de )?preco$",
        "text",
    ),
    _folded(
        "weight_unit",
        "Unit of weight",
        rf"^{_WEIGHT} {UNIT_WORDS}$, ^gewichtseinheit$, ^{UNIT_WORDS} (of|de) {_WEIGHT}$",
        "text",
    ),
    _folded(
        "volume_unit",
        "Unit of volume",
        rf"^(?!m 3|cbm){_VOLUME} {UNIT_WORDS}$, ^volumeneinheit$, "
        rf"^{UNIT_WORDS} (of|de) {_VOLUME}$",
        "text",
    ),
    _folded(
        "closed_from",
        "Supplier closed from",
        rf"{CLOSURE_WORDS}\b.*\b(from|start\w*|begin\w*|von|ab|du|debut|desde|inicio|de), "
        rf"(start|beginn?|debut|inicio)\b.*\b{CLOSURE_WORDS}",
        "date",
    ),
    _folded(
        "closed_to",
        "Supplier closed until",
        rf"{CLOSURE_WORDS}\b.*\b(to|until|till|through|ends?|ende|bis|au|fin|hasta|ate|fim), "
        rf"(end|ende|fin|fim)\b.*\b{CLOSURE_WORDS}",
        "date",
    ),
)
