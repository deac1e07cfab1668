"""The words of movement types and statuses, and of the headers above them."""

from inventory.readers.cells.words import Words

CANCELLED = Words(
    r"cancell?ed, cancel, void(ed)?, rejected, deleted, storniert, storno, abgesagt, annulee?, "
    r"(cancel|anul)ad[ao], annullat[ao], geannuleerd, anulowan\w, iptal( edildi)?, dibatalkan, "
    r"batal, makulerad, annulleret, zruseno, отменен\w?"
)
NOT_CANCELLED = Words(r"(not|non|nicht|no|nao|partially|partly) \w+")
CANCELLED_FLAG = Words(
    "((order|line|invoice|doc|document) )?(is )?"
    "(cancell?ed|void(ed)?|deleted|storniert|storno|annulee?|(cancel|anul)ad[ao])"
    "( at| on| by| flag| date| reason| y n)?, "
    "((order|line) )?cancel(lation)? (date|flag|reason( code)?), storno(datum|grund|kennzeichen), "
    "reason for (rejection|cancellation), absagegrund"
)
RETURN_FLAG = Words(
    "is (return|refund|credit( note)?), (return|refund)( flag| ind| indicator| y n)?"
)
# Yes marks a line that may be no demand. Whether another line takes it back differs by system.
DOUBTFUL_FLAG = Words(
    "((order|line|invoice|doc|document) )?(is )?(revers(ed|al)|credited|rejected|pro forma|"
    "quot(e|ation)|draft|test( order)?|dummy|duplicate|transfer|inter company|internal|"
    "estornad[ao]|revertid[ao]|extournee?|contre passee?)( flag| ind| indicator| y n)?"
)
NOT_SET = Words(
    "n, no, false, f, nein, non, nao, 0+( 0+)*, na, n a, nan, null, none, not (cancell?ed|rejected)"
)
YES_OR_NO = Words("y, yes, true, t, x, j, ja, oui, si, sim, 1, n, no, false, f, nein, non, nao, 0")

OPEN = Words(
    "open( order)?, back order(ed)?, pending( fulfill?ment)?, un(fulfilled|shipped|delivered), "
    "not (yet )?(shipped|delivered), to (deliver( and bill)?|ship), "
    "awaiting (shipment|stock|fulfill?ment|dispatch|delivery), new, on hold, "
    "apert[ao], waiting( availability| another (move|operation))?, (partially )?available, "
    "released, confirmed, booked, scheduled, in (process|progress), processing, offen, "
    "nicht geliefert, ouverte?, en cours, a livrer, abiert[ao], pendiente, (em )?aberto, pendente"
)
SENT = Words(
    "(fully )?(shipped|delivered|invoiced|billed), fulfilled, dispatched, completed?, closed, "
    "done, geliefert, erledigt, abgeschlossen, fakturiert, livree?, expediee?, facturee?, "
    "(entregad|enviad|facturad|cerrad|faturad)[ao], entregue, evas[ao]"
)
SALE = Words(
    "sales?( receipt)?, sold, invoice, issued?, goods issue, out(bound)?, shipment, consumption, "
    "usage, verkauf, rechnung, abgang, warenausgang, verbrauch, vente, facture, sortie, venta, "
    "factura, salida, consumo, venda, saida"
)
# Beside one of these, a column's other values are kinds of document too.
SALE_DOCUMENT = Words(
    "(sales |tax |customer )?invoice, goods issue, delivery note, rechnung, lieferschein, "
    "warenausgang, facture, factura, fatura, fattura"
)
# Kinds of sale, and stages of one, that are all demand.
ORDINARY = Words(
    "paid, unpaid, posted, approved, active, partial(ly)?, in transit, shipping, picked, packed, "
    "(pending|awaiting) payment, payment (pending|review), "
    "resolved, disputed, ok, late, on time, online, offline, (in )?store, web, phone, "
    "retail, wholesale, export, domestic, standard, regular, normal, express, rush, cash"
)
# Ways to pay or to be served. The doubtful ones count only beside a sure one.
WAY_OF_SALE = Words(
    r"cash, (\w+ )?card, visa, pay pal, e wallet, wallet, upi, pix, boleto, cod, efectivo, "
    r"tarjeta, dinheiro, cartao, dine in, eat in, take (away|out), to go, drive thru, "
    r"web( site| shop)?, app, walk in"
)
DOUBTFUL_WAY = Words(
    "debit, credit, (bank |wire )?transfer, transferencia, payment, che(ck|que), delivery, "
    "pick up, online, mobile, other"
)
REVERSAL = Words(
    r"return(s|ed)?, refund(s|ed)?, credit (note|memo), ^credit$, reversal, retoure?n?, "
    r"gutschrift, avoir, devoluc\w+, estorno, reso"
)
NOT_A_SALE = Words(
    r"(?<!sales\s)receipts?, received, purchases?, transfers?, adjust(ment)?s?, adjmt, "
    r"scrap(ped)?, ^in$, inbound, (stock|goods) in, restock(ed|ing)?, output, "
    r"replenish\w*, put away, inwards?, buy, grn, "
    r" einlagerung, recepcion, reposicion, поступление, quot(e|ation)s?, "
    r"estimate, draft, pro forma\w*, reversed, "
    r"opening( balance| stock)?, write off, wareneingang, eingang, zugang, umlagerung, inventur, "
    r"angebot, entree, reception, achat, devis, entrada, compra, ajuste, traspaso, "
    r"transferencia, ingreso, carico, acquisto, inkoop, ontvangst, przyjecie, masuk, giris, приход"
)
# The letters before a document's number, as `series_of` writes them.
SALE_SERIES = Words("so, si, s?inv, dn, ord, pos, fa, fac, fv, re, rg, ls, bl, nf")
RETURN_SERIES = Words("cn, cm, crn, sr, rma, ret, av, gs, nc")
OTHER_SERIES = Words(
    "po, pi, pinv, pur, grn?, rcv, adj, trf?, qt, qu, quo, est, de, dev, an, we, oc"
)

KIND_HEADER = Words(
    r"types?, kind, \w*status, state, movement, mov, mv t, mvmt, direction, \w*art, typ, tipo, "
    r"statut, estado, situacao, stato, mouvement, movimi?ento, causale, soort, rodzaj, durum, "
    r"jenis, operation, operacion, operacao, action, event, in out, d c, s h, debit credit, "
    r"reason, activity, flow, vorgang, bewegung, sens, motivo, concepto, операция, "
    r"ruch, pohyb, druh, tapahtuma, tyyppi, mutatie, hareket, transaktion, transaksi, тип, вид, "
    "(is )?valid"
)
ABOUT_KIND = Words(
    "order, line, item, document, doc, transaction, trans, txn, entry, record, voucher, stock, "
    "inventory, sales?, code, ind(icator)?, text, of, de, del, do, pedido, documento, commande, "
    "indicador, inventario, vch"
)
# Headers that usually describe the product or the row, and sometimes hold the kind of movement.
VAGUE_HEADER = Words(
    "categor(y|ie|ia), class, group, source, method, description, descripcion, text, ref(erence)?, "
    "transaction, trans, txn, document, doc, concepto"
)
# Headers that only a list of sales has, and those of a list of stock movements. Both kinds of
# list have order numbers and prices.
SALES_HEADER = Words(
    r"order date, ordered, invoice\w*, ticket, customer\w*, client\w*, sales?, sold, "
    r"sales (person|man), revenue, demand, shipped, discount, payment, profit, "
    r"(auftrags|bestell)datum, (rechnung|kunde|verkauf|umsatz)\w*, factur[ae], ven[td][ae]s?, "
    r"vendid[ao]s?"
)
LEDGER_HEADER = Words(
    r"balance, saldo, solde, \w*bestand, (stock|qty|quantity) after, "
    r"(customer|client|kunde) (or )?(vendor|supplier|lieferant), (vendor|supplier) (or )?customer"
)
# Headers of columns that sort the demand, and hold nothing but demand.
OTHER_HEADER = Words(
    r"pay(ment)?s?, tender, card, financial, \w*zahlung\w*, pago, pagamento, paiement, currency, "
    r"curr, crcy, wahrung, moneda, moeda, customer, client, cliente, gender, sex, priority, "
    r"\w*size, address\w*, "
    r"ship(ping)? (mode|method|via|type), carrier, versandart, channel, territory, region, tax, "
    r"vat, promo\w*, discount, coupon, campaign, holiday, uo m, unit, week day, rating, item no, "
    r"^item$, line( no| number)?$, pos(ition)?, qtr, tier, zone, area, team, org, b 2 b, "
    "weather, age, shift, season\\w*, device, occasion, time of \\w+, lkz, posnr, зона, pembeli, "
    "province, county, district, town, platform, inco terms?"
)
