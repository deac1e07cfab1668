"""What headers and key figures mean, in English, German, French and Spanish."""

import re
from functools import lru_cache
from typing import NamedTuple

from inventory.readers.cells.words import Words, plain


class Meaning(NamedTuple):
    """Of two columns with one concept, the higher rank is read. `exact`: no word was left over."""

    concept: str = ""
    rank: float = 0.0
    exact: bool = False


_FILLER = Words(
    "of, the, in, per, by, de, du, des, la, le, del, d, l, en, der, total, sum, summe, somme, suma,"
    "net, gross, monthly, weekly, daily, mensuel(le)?s?, mensual(es)?, final, base"
)
_CODE = Words(
    "id, no, nr, num, nbr, number, nummer, numero, code, codigo, cod, key, ref, reference, n"
)
_BARE_CODE = Words("code, codigo, ref, referenc(e|ia), series?, row labels, zeilenbeschriftungen")
_LINE = Words("line, item, position")
_COUNTED = Words("orders, transactions, invoices")
_PRODUCT = Words(
    "items?, products?, prod, materials?, parts?, articles?, art, artikel, produkt, teile?, sach,"
    "produits?, articulos?, productos?, produto, piece, pieza, goods, drug, medicine, meal, "
    "variant, prodotto, articolo, produk, barang, towar, urun, товар, номенклатура, артикул,"
    "商品(编码|编号|代码)?,"
    "(artikel|material|produkt|teile|sach|art|mat)(nr|nummer|code), "
    "product service, (item|product|part|prod)(id|no|code|nbr|number)"
)
_PRODUCT_COUNT = Words(
    "(number|no|num|nb|nbr|nombre|numero|total)( of| de| d)? "
    "(items|products|parts|articles|produits|articulos|productos)"
)
_SKU = Words("skus?, unique id, stock code, stock item, matnr, stock keeping unit, series id, dfu")
_BARCODE = Words("ean( 13)?, upc, gtin, asin, isbn, barcode, ndc, pzn, plu, mpn, pn")
DESCRIPTION = Words(
    r"description, desc, descr, name, title, text, \w*bezeichnung, \w*beschreibung, \w*kurztext,"
    "designation, libelle, nom, nombre del? \\w+, descripcion, denominacion, maktx, "
    "(artikel|produkt)name, nama (barang|produk), наименование, 商品名称"
)
_DESCRIBED = Words("stock, inventory")
_LOCATION = Words(
    "stores?, shops?, warehouses?, whse?, wh, locations?, loc, sites?, plants?, depots?, dc, "
    "branch,"
    "outlet, cent(er|re), facility, werks?, lager(ort)?, filiale, standort, magasin, entrepot, "
    "usine,"
    "tienda, almacen, sucursal, centro, bodega, storeid, locationid"
)
_GROUP = Words(
    "dept, department, family, categor(y|ie|ia), cat, group, class, brand, line, segment, region,"
    r"country, state, city, market, channel, colou?r, size, \w*gruppe, kategorie, land, famille,"
    "pays, familia, pais, marke, marque, marca, canal, kanal"
)
_CUSTOMER = Words(
    r"customers?, cust, clients?, clientes?, kunden?\w*, account, "
    "(ship|sold|bill) to( party| pt)?, payer, auftraggeber, warenempfanger, debitor, solicitante"
)
_PARTY = Words(
    r"vendors?, suppliers?, buyers?, sellers?, sales (person|man|rep), rep, representative, agent, "
    r"employee, staff, user, cashier, clerk, operator, manager, contact, partner, patient, member, "
    r"(created|sold|entered|ordered|posted) by, (first|last|full) name, surname, e mail, phone, "
    r"lieferant\w*, kreditor, verkaufer, einkaufer, kaufer, mitarbeiter, benutzer, fournisseur, "
    r"acheteur, vendeur, proveedor, vendedor, comprador, usuario, fornecedor, fornitore"
)
_ORDER = Words(
    "orders?, invoices?, transactions?, trans, txn, documents?, doc, receipt, ticket, voucher, "
    "so, po,"
    "sales order, (sales|mat|material) doc(ument)?, delivery, shipment, bill(ing)?,"
    "auftrags?, bestell(ung)?, rechnungs?, beleg,"
    "lieferschein, commande, facture, pedido, factura, albaran, documento,"
    "(auftrags|bestell|rechnungs|beleg|materialbeleg)(nr|nummer)?, (order|invoice)(id|no|number)"
)
_QUANTITY = Words(
    r"quantity, quantities, qty, qnty, quant, units?, volume, vol, pieces, pcs, cases, packs, "
    r"count,"
    r"cnt, \w*menge, stuck(zahl)?, stk, anzahl, quantites?, qte, unites, cantidad(es)?, cant, "
    r"unidades, uds, ctd, quantidade, qtde?, количество, кол во, 数量, 销量, kwmeng, lfimg, fkimg"
)
_MEASURED = Words(
    "boxes, cartons, bottles, pallets, kgs?, kilos, tons, tonnes, lbs, lit(re|er)s, nb, colis, "
    "cajas, piezas, litros, kartons"
)
_QUALIFIER = Words("net of returns, (in )?(base|stock|stocking|sales|inventory) uo m")
_WEAK = Words(
    "used, actual, act, real, issues?, issued, observed, lag, next, annual, yearly, index, class, "
    "score"
)
_NO_FIGURE = Words("^is, (id|flag)$")
_CHANCE = Words("risk, probability, prob, likelihood")
_DEMAND = Words(
    r"demands?, actuals?, act, history, historical, hist, consumption, consumed, usage, used, "
    r"issues,"
    r"issued, offtake, dispensed, observed, ist\w?, ist(menge|absatz|wert), bedarf\w*, nachfrage,"
    r"verbrauch\w*, absatz(menge|zahlen)?, demandes?, consommations?, reel(le)?s?, realisee?s?, "
    r"historique,"
    "demandas?, consumos?, real(es)?, historico, sorties?, salidas?, saidas?, abgang, "
    "abgange, outwards?, ^out (qty|quantity), (qty|quantity) out$"
)
_SOLD = Words(r"sold, verkauf\w*, vendue?s?, vendid[ao]s?")
_SALES = Words("sales?, ventes?, ventas?, sell (out|in|through)")
_MOVED = Words(
    "orders?, ordered, shipments?, shipped, delivered, deliveries, invoiced, billed, scripts,"
    "commandee?s?, livree?s?, pedidos?, bestellt, geliefert"
)
_FORECAST = Words(
    r"forecasts?, forecasted, fcst, fcast, fct, fc, predictions?, predicted, pred, y hat, "
    r"projection,"
    r"projected, \w*prognose\w*, vorhersage, previsions?, prevue?s?, prev, pronosticos?, "
    r"previsiones, previst[ao]s?"
)
_PLAN = Words(
    r"plan, planned, consensus, statistical, baseline, expected, estimated?, "
    r"plan(menge|absatz|wert), absatzplan\w*, soll"
)
_PREFERRED = Words("final, consensus, approved, agreed, finale?, konsens")
MONEY = Words(
    r"money, revenues?, turnover, costs?, prices?, profit, margin, cogs, spend, usd, eur, gbp, "
    r"chf, dollars?,"
    r"\w*umsatz, \w*preis, \w*kosten, betrag, erlos, prix, couts?, montant, ca, chiffre, precio, "
    r"costes?, costos?,"
    "freight, importe, ingresos, unitprice, (unit|line|line item) (amount|value), цена, сумма, "
    "单价, 金额"
)
_VALUE = Words("values?, val, amount, amt, wert, valeur, valor, target")
_NOT_DEMAND = Words(
    r"pct, percent, error, err, accuracy, bias, mape, mae, variance, var, diff, difference, delta,"
    r"deviation, sd, std, avg, average, mean, min, max, minimum, maximum, cumulative, cum, ytd, "
    r"ly, py,"
    r"(last|prior|previous|prev) (year|yr|month|week), rolling, growth, share, rank, lo, hi, "
    r"lower, upper,"
    r"stocks?, inventory, on hand, soh, on order, open, backlog, back orders?, safety, re order, "
    r"moq, lead time,"
    r"returns?, returned, lost, receipts?, received, purchased?, purchases, production, "
    r"transfers?, discount, tax, weight,"
    r"promo\w*, onpromotion, campaign, aktion, holiday, budget, pack size, of measure, uo m, "
    r"\w*bestand, vorjahr, \w*abweichung,"
    r"\w*einheit, retouren?(menge)?, ruckgabemenge, ecart, existencias?, inventario, "
    r"launch\w*, expiry, updated, "
    r"modified, birth, balance, remaining, reserved, saldo, inwards?, "
    r"(opening|closing|previous|new|resulting) (qty|quantity), (qty|quantity) (before|after), "
    r"^in (qty|quantity), (qty|quantity) in$"
)
_CALENDAR_EXTRA = Words(
    "week day( name)?, day (of week|name|of year), dow, wday, hour, time of day, minute, wochentag,"
    "stunde, heure, hora, (is )?weekend, (is )?holiday( flag)?, season, "
    "(working|trading|selling) days, days"
)
_PARTS = {
    "year": Words(r"years?, yr, yyyy, fy, \w*jahr, gj, annee, an, exercice, ano, anio, ejercicio"),
    "quarter": Words("quarters?, qtr, quartal, trimestre"),
    "month": Words(r"months?, mth, mon, mo, mm, \w*monat, mois, mes, yyyymm, yearmonth, calmonth"),
    "week": Words(
        r"weeks?, wk, kw, cw, \w*woche, semaine, semana, yyyyww, yearweek, weeknum, weekofyear"
    ),
    "day": Words("days?, dd, tag, jour, dia"),
    "date": Words(
        r"dates?, \w*datum, fecha, ds, dt, datetime, timestamp, time, "
        r"(order|invoice|ship|sales?)date"
    ),
    "period": Words(
        "periods?, perioden?, periodo, zeitraum, bucket, t, time (step|idx|index), date block"
    ),
}
PERIOD_CONCEPTS = tuple(_PARTS)
_QUANTITY_WORDS = (
    _FORECAST, _PLAN, _PREFERRED, _VALUE, _DEMAND, _SOLD, _SALES, _MOVED, _QUANTITY, _MEASURED,
    _PRODUCT, _CODE, Words("line item"), *_PARTS.values(),
)  # fmt: skip
FISCAL = Words(r"fiscal, fy, financial, geschaftsjahr, gj, exercice, ejercicio")
WEEK_ENDING = Words("week end(ing|ed)?( date)?, w e, end of week, fin de semaine, wochenende")
_PERIOD_FILLER = Words(
    "calendar, cal, iso, fiscal, financial, start(ing)?, end(ing)?, beginning, commencing, name, "
    "target,"
    r"posting, sales?, demand, (buchungs|verkaufs|kalender)\w*, ventes?, ventas?"
)
_LATER_DATE = Words(r"ship\w*, deliver\w*, due, required, requested, liefer\w*, livraison, entrega")
_CUTOFF = Words(
    "cut off, snapshot, as of, vintage, origin( date)?, "
    "(forecast|fcst) (created|made|run|cycle|version|issued?)\\w*,"
    "made( on| in)?, run (date|month), version (date|month), planning cycle,"
    "stichtag, (prognose|planungs)stand, fecha de corte, date d arrete"
)
_CREATED = Words("(date )?created( on| at| date)?, creation date, erstellt( am)?")
_LAG = Words("lags?, horizon(te?)?, (steps?|months|weeks|periods) ahead, steps?, h")
OUT_OF_STOCK = Words(
    "out of stock, stock outs?, stocked out, oos, sold out, unavailable, "
    "nicht (lieferbar|verfugbar),"
    "ausverkauft, fehlbestand, ruptures?( de stock)?, agotado, (rotura|quiebre)( de stock)?, "
    "sin (stock|existencias)"
)
_IN_STOCK = Words(
    "(is )?in stock( flag)?, (is )?available, availability, lieferbar, verfugbar, disponible, "
    "en stock"
)
_MEASURE = Words(
    "key figures?, measures?( names?)?, metrics?, variable, kpi, indicator, data type, values, "
    "attribute,"
    "kennzahl(en)?, indicateur, mesure, indicador, medida, concepto"
)
_VERSION = Words(
    "method, model, scenario, version, source, algorithm, uo m, unit, unit of measure, methode, "
    "modell,"
    "szenario, verfahren, modele, metodo, modelo, escenario, forecast (type|method|model)"
)
TOTAL = Words(
    r"(grand|sub|overall)? totals?, totaux, totale?s?( general| generale)?, sous total, sum, "
    r"somme, suma,"
    r"(gesamt|zwischen|end)?summe, gesamt(ergebnis)?, (teil)?ergebnis, insgesamt, (overall )?result"
)
_INDEX = Words(r"index, idx, row( id| no| number)?, unnamed \d+, s no, sr no, line( no)?, pos")
_LINE_PREFIX = re.compile(
    r"(?i)^(\w+[ _])?(lines?|lignes? de [\w ]+|l[ií]neas? de[\w ]+|\w*(zeilen|positionen))/"
)
_RUN_TOGETHER = re.compile(
    r"\b(?:(?:quantity|qty|units?)(?=(?:ordered|sold|shipped|delivered|invoiced)\b)|"
    r"(?:order|ordered|sales?|sold|shipped|demand|actual|forecast|fcst)(?=(?:quantity|qty|units)\b))"
)


@lru_cache(maxsize=4096)
def meaning(text: str) -> Meaning:
    words = _RUN_TOGETHER.sub(r"\g<0> ", plain(_LINE_PREFIX.sub("", text)))
    if not words:
        return Meaning()
    if _PRODUCT_COUNT.are(words):
        return Meaning("demand", 3.25, True)
    return _marker(words) or _time(words) or _identifier(words) or _quantity(words)


def measure_meaning(text: str) -> Meaning:
    """What a key figure's name means. It is never a date or a code."""
    words = plain(text)
    if words in ("a", "f"):
        return Meaning("demand" if words == "a" else "forecast", 2, True)
    if OUT_OF_STOCK.within(words):
        return Meaning("out_of_stock", 1, True)
    return _quantity(words)


def _only(words: str, *vocabularies: Words) -> bool:
    for vocabulary in (*vocabularies, _FILLER):
        words = vocabulary.removed(words)
    return not words


def _marker(words: str) -> Meaning | None:
    if _CREATED.are(words):
        return Meaning("date", 2.5, True)
    if OUT_OF_STOCK.within(words) and not MONEY.within(words) and not _CHANCE.within(words):
        return Meaning("out_of_stock", 1, True)
    exact = {
        "in_stock": _IN_STOCK, "measure": _MEASURE, "version": _VERSION, "total": TOTAL,
        "index": _INDEX, "calendar": _CALENDAR_EXTRA,
    }  # fmt: skip
    for concept, vocabulary in exact.items():
        if vocabulary.are(words):
            return Meaning(concept, 1, True)
    if _LAG.within(words) and _only(words, _LAG, _FORECAST, *_PARTS.values()):
        return Meaning("lag", 1, True)
    if _CUTOFF.within(words) and _only(words, _CUTOFF, _FORECAST, *_PARTS.values()):
        return Meaning("cutoff", 1, True)
    return None


def _time(words: str) -> Meaning | None:
    parts = [part for part, vocabulary in _PARTS.items() if vocabulary.within(words)]
    if not parts or _NOT_DEMAND.within(words):
        return None
    part = next((p for p in ("week", "month", "quarter", "period") if p in parts), parts[-1])
    time_words = (*_PARTS.values(), _PERIOD_FILLER, _CODE)
    if _only(words, *time_words):
        return Meaning(part, 3, True)
    if _only(words, _FORECAST, *time_words):
        return Meaning(part, 2.5, True)
    if _LATER_DATE.within(words):
        return Meaning(part, 2)
    if _only(words, _ORDER, *time_words):
        return Meaning(part, 3, True)
    if _quantity(words).concept in ("demand", "forecast") or _PRODUCT.within(words):
        return None
    return Meaning(part, 1)


def may_be_money(text: str) -> bool:
    """ "Actual sales" does not say that it counts units."""
    words = plain(text)
    return _SALES.within(words) and not (_QUANTITY.within(words) or _MEASURED.within(words))


def names_an_order(text: str) -> bool:
    """Whether a date's header says that rows are orders: "Invoice date"."""
    words = plain(text)
    return _ORDER.within(words) or words.startswith(
        ("order", "invoice", "auftrags", "bestell", "rechnungs", "beleg", "buchungs")
    )


def names_a_party(text: str) -> bool:
    """Such as "Vendor name" and "Customer ref", but not "Supplier SKU"."""
    words = plain(text)
    return (_PARTY.within(words) or _CUSTOMER.within(words)) and not mentions_a_product(text)


def mentions_a_product(text: str) -> bool:
    words = plain(text)
    return _PRODUCT.within(words) or _SKU.within(words) or _BARCODE.within(words)


def names_a_due_date(text: str) -> bool:
    """Such as "Delivery date"."""
    return _LATER_DATE.within(plain(text))


def _identifier(words: str) -> Meaning | None:
    coded = _CODE.within(words) or words.endswith(("nr", "nummer", "id", "code", "number"))
    for vocabulary, rank in ((_SKU, 5), (_PRODUCT, 4 if coded else 3), (_BARCODE, 2.5)):
        if vocabulary.within(words) and _only(words, vocabulary, _PRODUCT, _CODE):
            return Meaning("sku", rank, True)
    if _BARE_CODE.are(words) or _CODE.are(words):
        return Meaning("sku", 3.5 if _BARE_CODE.are(words) else 1.5, True)
    for concept, vocabulary in (("location", _LOCATION), ("customer", _CUSTOMER)):
        if vocabulary.within(words) and _only(words, vocabulary, _CODE, DESCRIPTION):
            return Meaning(concept, 1, True)
    if _PARTY.within(words) and _SOLD.within(words) and _only(words, _PARTY, _CODE):
        return Meaning("customer", 1, True)
    if _ORDER.within(words) and _only(words, _ORDER, _CODE, _LINE) and not _COUNTED.within(words):
        return Meaning("order", 1, True)
    if DESCRIPTION.within(words) and _only(words, DESCRIPTION, _PRODUCT, _SKU, _DESCRIBED):
        return Meaning("description", 1, True)
    if _GROUP.within(words) and _only(words, _GROUP, _PRODUCT, _CODE, DESCRIPTION):
        return Meaning("group", 1, True)
    if words.endswith(" sku"):
        return Meaning(
            "sku", 2 if words.startswith(("parent", "vendor", "supplier")) else 3.5, True
        )
    if (_SKU.within(words) or _PRODUCT.within(words)) and _CODE.within(words):
        return Meaning("sku", 2)
    return None


def _quantity(words: str) -> Meaning:
    """What a column of figures holds. The first rule that fits decides."""
    words = _QUALIFIER.removed(words)
    exact = _only(words, *_QUANTITY_WORDS)
    return (
        _other_figure(words)
        or _money(words)
        or _forecast(words, exact)
        or _stated_demand(words, exact)
        or _implied_demand(words, exact)
        or Meaning()
    )


def _other_figure(words: str) -> Meaning | None:
    """Such as "Stock", "Sales LY" and "Is forecast"."""
    if _NOT_DEMAND.within(words):
        return Meaning("other", 0, _only(words, _NOT_DEMAND, _QUANTITY))
    if _NO_FIGURE.within(words) and (_FORECAST.within(words) or _PLAN.within(words)):
        return Meaning("other")
    return None


def _money(words: str) -> Meaning | None:
    """Such as "Revenue" and "Sales value"."""
    valued = _VALUE.within(words) and (_SALES.within(words) or _MOVED.within(words))
    if MONEY.within(words) or valued:
        return Meaning("money", 0, _only(words, MONEY, _QUANTITY))
    return None


def _forecast(words: str, exact: bool) -> Meaning | None:
    """A "Final forecast" ranks above a "Forecast", and that above a "Plan"."""
    if not (_FORECAST.within(words) or _PLAN.within(words)):
        return None
    rank = 4 if _PREFERRED.within(words) else 3 if _FORECAST.within(words) else 2
    return Meaning("forecast", rank, exact)


def _stated_demand(words: str, exact: bool) -> Meaning | None:
    """Such as "Demand", "Actuals", and the "y" of forecasting libraries."""
    if not (_DEMAND.within(words) or words == "y"):
        return None
    counted = _QUANTITY.within(words)
    if exact or words == "y":
        return Meaning("demand", 6 + 0.5 * counted, True)
    # "Coupon used" and "Actual temperature" must not come before "Qty".
    return Meaning("demand", (2.25 if _WEAK.within(words) else 3.5) + counted, False)


def _implied_demand(words: str, exact: bool) -> Meaning | None:
    """In falling rank: "Units sold", "Qty", "Cartons", "Sales", "Value"."""
    doubt = 0.0 if exact else 0.75
    counted = _QUANTITY.within(words)
    if _SOLD.within(words) or (counted and _SALES.within(words)):
        return Meaning("demand", 5 - doubt, exact)
    if counted:
        return Meaning("demand", 4 - 2 * doubt, exact)
    if _MEASURED.within(words) and exact:
        return Meaning("demand", 3.25, True)
    if _SALES.within(words) or _MOVED.within(words):
        return Meaning("demand", 3 - doubt, exact)
    if _VALUE.within(words) and exact:
        return Meaning("demand", 1, True)
    return None
