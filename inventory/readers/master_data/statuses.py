"""What the statuses of items, stock and orders mean, whether written as words or as flags."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from inventory.arrays import Flags, Texts
from inventory.errors import InputError
from inventory.readers.cells.codes import for_each_text
from inventory.readers.cells.words import Words, plain, same_name
from inventory.readers.findings import count, quoted
from inventory.readers.interpretation import TableQuestion
from inventory.readers.master_data.table import MasterTable

UNKNOWN = "?"
_YES = Words("yes, y, true, t, x, 1, ja, j, wahr, oui, vrai, si, sim, verdadero, verdadeiro")
_NO = Words("no, n, false, f, 0, nein, falsch, non, faux, nao, falso")
_AROUND_A_FLAG = Words(
    r"^is, ^ist, flag(ged)?( for)?, indicator, ind, kennzeichen, item, article, artikel, material, "
    r"line, status, (indicador|indicateur|temoin|codigo)( de)?"
)
_NOT = "(not|un|non|no|nao|nicht|sin)"
_BLOCKED = (
    r"bloccat[ao], geblokkeerd, (on )?(credit|quality|qa|payment) hold, "
    r"blocked, (on )?hold, held, suspended, frozen, stop(ped)?, gesperrt, sperre, angehalten, "
    r"bloquee?, suspendue?, en attente, bloquead[ao], suspendid[ao], retenid[ao], en espera, "
    r"suspens[ao], retid[ao], em espera"
)
_RELEASED = "released, freigegeben, lancee?, lanzad[ao], liberad[ao], liberee?"
_OPEN = "open, offen, ouverte?, en cours, abiert[ao], (em )?abert[ao]"
_CONFIRMED = (
    "(confirmed|approved|released|bestatigt|genehmigt|freigegeben|confirmee?|approuvee?|validee?|"
    "confirmad[ao]|ap(ro|rro)[bv]ad[ao])"
)
_RECEIVED = (
    "(received|delivered|geliefert|erhalten|recue?|livree?|recibid[ao]|recebid[ao]|entregue)"
)
PARTLY = Words(r"partial\w*, partly, part, teil\w+, partiel\w*, parcial\w*")


@dataclass(frozen=True)
class Statuses:
    """The first is the ordinary one. Where columns disagree on a row, the later status wins.

    otherwise: what a "no" under the ordinary status's name means, as in Active = False.
    """

    words: dict[str, Words]
    otherwise: str

    @property
    def ordinary(self) -> str:
        return next(iter(self.words))

    def named(self, text: str) -> str:
        """
        >>> ITEM.named("03 - Auslaufartikel"), ORDER.named("RFQ Sent"), ORDER.named("Z9")
        ('run-out', 'draft', '?')
        """
        words = plain(re.sub(r"^\w{1,3}\s*(?::|\s-)\s*(?=\w)|^\d+\W+(?=\D)", "", text))
        return next((name for name, names in self.words.items() if names.are(words)), UNKNOWN)

    def described(self, text: str) -> str:
        """Also a status with its reason, unless a part of the text speaks against it.

        >>> ITEM.described("Obsolete (see B-2)"), ORDER.described("Received - partly")
        ('discontinued', '?')
        """
        whole, parts = self.named(text), self.among(re.split(r"\s-\s|[,;:/()–]", text))
        if whole != UNKNOWN or self.ordinary in parts or PARTLY.within(plain(text)):
            return whole
        return next((name for name in reversed(self.words) if name in parts), UNKNOWN)

    def flagged(self, header: str) -> str:
        """The status that a "yes" under this header gives."""
        whole = self.named(header)
        return whole if whole != UNKNOWN else self.named(_AROUND_A_FLAG.removed(plain(header)))

    def among(self, texts: Iterable[str]) -> set[str]:
        return {self.named(text) for text in texts}


ITEM = Statuses(
    {
        "active": Words(
            r"active, live, current, new, normal, standard, stock(ed)?, ok, enabled, in use, "
            rf"{_RELEASED}, aktiv, neu, actif, nouveau, en service, activ[ao], ativ[ao], nuev[ao], "
            r"nov[ao], vigente, em linha, can be purchased, purchase, purchasable, attiv[ao], "
            r"actief"
        ),
        "run-out": Words(
            r"run(ning)? (out|down|off), phas(e|ed|ing) out, sell (out|off|through), use up, "
            r"clearance, close out, while stocks? lasts?, to be discontinued, auslauf\w*, "
            r"abverkauf, (en )?fin de (serie|vie), (a |jusqu a )?epuisement, (en )?destockage, "
            r"(en |em )?liquida(cion|cao), (a|hasta) (extinguir|agotar( existencias| stock)?), "
            r"en extincion, ate esgotar"
        ),
        "blocked": Words(
            rf"{_BLOCKED}, (purchas\w+|procurement) (block(ed)?|stop), do not (buy|(re )?order), "
            r"blocked for (purchas|procure)\w+( whse)?, einkauf (gesperrt|sperre), einkaufssperre, "
            r"ne (plus|pas) commander, nicht (mehr )?bestellen, (no|nao) comprar, "
            r"fur (einkauf|beschaffung) gesperrt, gesperrt fur (einkauf|beschaffung), "
            r"bloquee? (a l |en )?achats?, "
            r"achats? bloques?, compras? bloqueadas?, bloquead[ao] para compras?"
        ),
        "discontinued": Words(
            r"discontinued, disc, obsolete?, obsolet[ao], inactive, not active, disabled, "
            r"archived, "
            r"delisted, deleted, deletion, retired, withdrawn, end of life, eol, superseded, "
            r"replaced, dead, inaktiv, eingestellt, ausgelistet, ausgelaufen, abgekundigt, "
            r"geloscht, loschvormerkung, lvorm, archiviert, deaktiviert, ersetzt, arretee?, "
            r"inactif, abandonnee?, supprimee?, archivee?, desactivee?, remplacee?, discontinuee?, "
            r"d[ei]scontinuad[ao], descatalogad[ao], inac?tiv[ao], (dad[ao] )?(de )?baja, "
            r"desac?tivad[ao], ar(ch|qu)ivad[ao], fora de linha, nla, "
            r"no longer (available|made|sold|stocked), fuori produzione, vervallen"
        ),
    },
    otherwise="discontinued",
)
STOCK = Statuses(
    {
        "free": Words(
            r"free, available, unrestricted( use)?, ok, good, usable, sal(e)?able, sellable, "
            rf"on hand, in stock, active, approved, passed, normal, {_RELEASED}, "
            r"frei( verwendbar)?, verfugbar, libre( utilizacion)?, disponible, utilisation libre, "
            r"conforme, livre, disponivel, utilizacao livre, ap(ro|rro)[bv]ad[ao]"
        ),
        "in-transit": Words(r"(in |en |em |inter (warehouse|company) )?transito?, unterwegs"),
        "reserved": Words(
            r"reserved, committed, allocated, picked, reserviert, reservee?, allouee?, "
            r"reservad[ao], comprometid[ao], asignad[ao], empenhad[ao]"
        ),
        "blocked": Words(
            rf"{_BLOCKED}, blocked stock, (in |en |em )?(quarant\w+|cuarentena|quarentena), "
            r"(in |under )?(quality )?(inspection|control), (qc|qa|quality)( hold| check)?, "
            r"damaged, defective, rejected, scrap(ped)?, expired, restricted( use)?, unavailable, "
            r"unsellable, (in )?(qualitats)?prufung, sperr(bestand|lager), beschadigt, ausschuss, "
            r"abgelaufen, (en )?controle( de)? quali(te|dade), endommagee?, perimee?, rebut, "
            r"non conforme, (en )?control( de)? calidad, (en |em )?inspec(cion|ao)( de calidad)?, "
            r"danad[ao], caducad[ao], vencid[ao], avariad[ao], rechazad[ao]"
        ),
    },
    otherwise="blocked",
)
ORDER = Statuses(
    {
        "confirmed": Words(
            rf"{_CONFIRMED}, {_RELEASED}, {_OPEN}, purchase( order)?, ordered, on order, placed, "
            r"issued, firm, acknowledged, accepted, active, locked, outstanding, submitted, "
            r"shipped, sent( to (supplier|vendor))?, (supplier|vendor) (confirmed|acknowledged), "
            r"(confirmed|acknowledged) by (supplier|vendor), "
            r"dispatched, (in |en |em )?transito?, in (progress|production), back order(ed)?, "
            r"late, "
            r"overdue, delayed, to receive( and bill)?, (pending|awaiting) (receipt|delivery), "
            rf"(pending billing )?(partial(ly)?|partly|part)( {_RECEIVED})?, {_NOT} {_RECEIVED}, "
            rf"(teil(weise)?|partiellement|parcial(mente)?)( {_RECEIVED})?, teillieferung, "
            rf"{_RECEIVED} (partiellement|parcialmente), bestellt, bestellung, unterwegs, "
            r"versandt, "
            r"commandee?, bon de commande, commande fournisseur, expediee?, en curso, "
            r"(pedido|orden|ordem) de compra, pendiente de (recibir|recepcion|entrega), "
            r"por (recibir|entregar), a receber, aguardando entrega"
        ),
        "draft": Words(
            r"draft, rfq( sent)?, request for quotation, quot(e|ation), requisition, planned, "
            r"proposed, proposal, suggested, to approve, in review, "
            rf"(pending|awaiting|waiting( for)?) (\w+ )?approval, {_NOT} {_CONFIRMED}, entwurf, "
            r"(angebots)?anfrage( gesendet)?, geplant, (bestell)?vorschlag, zu genehmigen, "
            r"(genehmigung|freigabe) ausstehend, ausstehende genehmigung, brouillon, devis, "
            r"demande de prix( envoyee)?, a (approuver|valider), en attente d approbation, "
            r"approbation suspendue, borrador, (solicitud|peticion) de (presupuesto|cotizacion)"
            r"( enviada)?, (por|para|a) apro[bv]ar, (pendiente|pendente) de apro[bv]a(cion|cao), "
            r"sin confirmar, aprobacion pendiente, aguardando aprovacao, rascunho, "
            r"(solicitacao de )?cotacao"
        ),
        "held": Words(rf"{_BLOCKED}, pending prepayment, zuruckgestellt, pausiert"),
        "cancelled": Words(
            r"cancel(l?ed)?, void(ed)?, rejected( by supervisor)?, deleted, deletion, storniert, "
            r"storno, abgebrochen, abgelehnt, geloscht, losch(kennzeichen|kz), annulee?, refusee?, "
            r"rejetee?, suppression, supprimee?, (cancel|anul|rechaz|rejeit|borr|elimin)ad[ao], "
            r"eliminacao"
        ),
        "received": Words(
            rf"closed, completed?, done, finished, (fully |vollstandig |entierement |totalmente )?"
            rf"{_RECEIVED}, fully billed, to bill, pending bill(ing)?, deliv(ery)? compl(eted?)?, "
            r"erledigt, abgeschlossen, geschlossen, endlieferung(skennzeichen)?, cloturee?, "
            r"soldee?, "
            r"terminee?, fermee?, livraison finale, "
            r"(cerr|entreg|complet|fech|encerr|finaliz)ad[ao], "
            r"concluid[ao], (entrega|remessa) final"
        ),
    },
    otherwise="draft",
)
_RELEASED_WORDS, _OPEN_WORDS = Words(_RELEASED), Words(_OPEN)
_SAP_DELETION = {"L": "cancelled", "S": "held"}


def is_no(text: str) -> bool:
    """Also an empty cell, and zero however it is written."""
    return _NO.are(plain(text)) or not plain(text).strip("0 ")


def are_flags(texts: Iterable[str]) -> bool:
    return all(_YES.are(plain(text)) or _NO.are(plain(text)) for text in texts if text)


def read_yes_or_no(master: MasterTable, role: str) -> Texts:
    """Each cell as "yes", "no" or "". One that says neither is left empty, and listed."""

    def answer(text: str) -> str:
        words = plain(text)
        return "yes" if _YES.are(words) else "no" if _NO.are(words) else UNKNOWN * bool(text)

    answers = for_each_text(answer, master.texts(role))
    if (unclear := answers == UNKNOWN).any():
        master.blank(role, np.zeros(len(answers)), unclear, "yes or no")
    return np.where(unclear, "", answers).astype(object)


def read_statuses(
    master: MasterTable, role: str, statuses: Statuses, ask_about: Flags | None = None
) -> Texts:
    """Each row's status, or "". An unknown one is a question in `ask_about`, or else a warning."""
    names = ["", *statuses.words]
    rank = np.zeros(len(master.rows), dtype=int)
    for column in master.each(role):
        inverse, texts = pd.factorize(column.texts(role))
        meanings = _meanings(column, column.header(role), list(texts), statuses)
        unknown = np.array([name == UNKNOWN for name in meanings], bool)[inverse]
        if ask_about is None:
            _warn(column, role, unknown, statuses)
        elif (unknown & ask_about).any():
            raise _question(column, role, unknown & ask_about, statuses)
        ranks = np.array([0 if name == UNKNOWN else names.index(name) for name in meanings], int)
        rank = np.maximum(rank, ranks[inverse])
    return np.array(names, dtype=object)[rank]


def _meanings(
    master: MasterTable, header: str, texts: Sequence[str], statuses: Statuses
) -> list[str]:
    flagged = statuses.flagged(header)
    if flagged != UNKNOWN and are_flags(texts):
        no = statuses.otherwise if flagged == statuses.ordinary else statuses.ordinary
        read = {text: flagged if _YES.are(plain(text)) else no for text in texts}
    else:
        read = {text: statuses.described(text) for text in texts}
    if statuses is ORDER and flagged == "cancelled":
        read |= _SAP_DELETION
    if statuses is ORDER and any(_RELEASED_WORDS.are(plain(text)) for text in texts):
        # Business Central calls an order open until it is released.
        read |= {text: UNKNOWN for text in texts if _OPEN_WORDS.are(plain(text))}
    for word, answer in master.options.status_means.items():
        for text in (text for text in texts if same_name(text, word)):
            if answer not in statuses.words:
                raise InputError(
                    f"{master.table.name}: '{word}' in '{header}' cannot mean '{answer}'. Choose "
                    f"from {quoted(statuses.words)}."
                )
            read[text] = answer
    return [read[text] if text else "" for text in texts]


def _warn(master: MasterTable, role: str, unknown: Flags, statuses: Statuses) -> None:
    header = master.header(role)
    master.findings.each(
        f"row[s] with an unknown status in '{header}'",
        f"read as {statuses.ordinary}",
        np.flatnonzero(unknown),
        lambda k: master.detail(k, role),
        f"Say what each means with the choice status-means=VALUE={statuses.otherwise}.",
    )
    master.warn(unknown, f"Its status {{}} in '{header}' is unknown: check before ordering.", role)


def _question(master: MasterTable, role: str, unknown: Flags, statuses: Statuses) -> TableQuestion:
    rows = pd.Series(master.texts(role)[unknown]).value_counts()
    listed = ", ".join(f"{quoted([str(t)])} ({count(n, 'row[s]')})" for t, n in rows[:12].items())
    first = str(rows.index[0])
    return TableQuestion(
        f"{master.table.name}: the status in '{master.header(role)}' is not clear for {listed}. "
        f"Only what is {statuses.ordinary} counts. What does {quoted([first])} mean?",
        "status_means",
        [f"{first}={name}" for name in statuses.words],
    )
