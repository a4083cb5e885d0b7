"""Which column says how a vehicle travels, or limits its work."""

import re
from collections.abc import Callable, Iterable

from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.numbers import BadCell, is_number, quantity
from mdtsp.formats.tables.cells.times_of_day import is_time_of_day
from mdtsp.formats.tables.cells.travel import travel_mode
from mdtsp.formats.tables.cells.wind import bearing
from mdtsp.formats.tables.cells.words import key_of, keys_in
from mdtsp.formats.tables.columns.headings import is_one_of, measures_no_time, unit_in

HEADINGS = {
    "travel": keys_in(
        "travel travelmode travelsby mode transport transportmode modeoftransport profile routing "
        "routingprofile vehicletype vehiclekind vehicleclass type kind category art typ "
        "fahrzeugtyp fahrzeugart verkehrsmittel modus typedevehicule modedetransport tipo modo "
        "tipodevehiculo tipoveicolo tipodiveicolo tipodeveiculo mezzo voertuigtype vervoermiddel "
        "soort typpojazdu fordonstyp транспорт типтранспорта 車種 移動手段 车型 交通方式 차종"
    ),
    "zones": keys_in(
        "zones zone zonesfile zonefile nofly noflyzone noflyzones nogo nogozones keepout geofence "
        "exclusionzones restrictedareas obstacles zonen sperrzonen sperrgebiete flugverbotszonen "
        "zonesinterdites zonas zonasprohibidas zonevietate strefy зоны 飛行禁止区域 禁飞区"
    ),
    "clearance": keys_in(
        "clearance zoneclearance buffer zonebuffer standoff safetymargin safetydistance abstand "
        "sicherheitsabstand mindestabstand distancedesecurite distanciadeseguridad "
        "distanzadisicurezza veiligheidsafstand отступ 離隔 安全距离"
    ),
    "wind": keys_in(
        "wind windspeed windgeschwindigkeit vent vitesseduvent viento velocidaddelviento vento "
        "windsnelheid wiatr vind tuuli ветер скоростьветра 風 風速 风 风速 풍속"
    ),
    "wind_from": keys_in(
        "windfrom winddirection winddir windrichtung directionduvent direcciondelviento "
        "direzionedelvento direcaodovento windrichting kierunekwiatru направлениеветра "
        "風向 风向 풍향"
    ),
    "matrix": keys_in(
        "matrix matrixfile table tablefile durations durationsfile times traveltimes timematrix "
        "durationmatrix traveltimematrix distances distancesfile distancematrix fahrzeiten "
        "entfernungen distanzmatrix zeitmatrix matrice matriz macierz матрица 行列 矩阵"
    ),
    "endurance": keys_in(
        "endurance maxendurance battery batterylife batterytime batteryendurance batteryduration "
        "batteryruntime runtime flighttime maxflighttime maximumflighttime flightduration sortie "
        "sortietime maxsortie maxsortietime maxtriptime akku akkulaufzeit akkuzeit flugzeit "
        "maxflugzeit flugdauer batterie tempsdevol dureedevol bateria tiempodevuelo "
        "duraciondebateria batteria tempodivolo tempodevoo accu accuduur vliegtijd czaslotu "
        "flygtid lentoaika батарея аккумулятор времяполета バッテリー 飛行時間 航続時間 電池 电池 "
        "续航 续航时间 飞行时间 배터리 비행시간"
    ),
    "turnaround": keys_in(
        "turnaround turnaroundtime turnround recharge rechargetime charge chargetime charging "
        "chargingtime swap swaptime batteryswap batteryswaptime batterychange reload reloadtime "
        "refuel refueltime ladezeit wechselzeit akkuwechsel tempsdecharge tempsderecharge recarga "
        "tiempoderecarga tiempodecarga ricarica tempodiricarica tempoderecarga laadtijd "
        "czasladowania laddtid времязарядки 充電時間 交換時間 充电时间 换电时间 충전시간"
    ),
    "start_time": keys_in(
        "start starttime startingtime startsat startdelay delay departure departuretime departs "
        "readyat availableat takeofftime launchtime "
        "departat leavesat shiftstart availablefrom earlieststart releasetime startzeit abfahrt "
        "abfahrtszeit beginn schichtbeginn arbeitsbeginn depart debut heurededepart heuredebut "
        "heurededebut salida inicio horadesalida horadeinicio horainicio partenza oradipartenza "
        "inizio starttijd vertrek vertrektijd czasstartu starttid времяначала началосмены 開始 "
        "開始時刻 開始時間 出発 出発時刻 出発時間 开始时间 出发时间 출발 출발시간"
    ),
    "service_factor": keys_in(
        "servicefactor servicetimefactor servicemultiplier servicetimemultiplier servicefaktor "
        "facteurdeservice factordeservicio fattorediservizio fatordeservico коэффициентобслуживания"
    ),
    "max_targets": keys_in(
        "maxtargets maxstops maxvisits maxjobs maxtasks maxorders maxcustomers maxsites "
        "maxwaypoints maxpoints maxplaces maxinspections "
        "maximumtargets maximumstops maximumvisits maxnumberofstops stoplimit stopsmax maxstopps "
        "maxziele maxauftrage maxarrets arretsmax maxparadas maxfermate maxtappe maxparagens "
        "maksprzystankow максостановок максточек 最大訪問数 最大件数 最大任务数"
    ),
}
# Mostly a distance, so these are an endurance only with a unit of time.
_RANGES = keys_in("range reichweite autonomy autonomie autonomia actieradius zasieg")
_NO_VALUE = keys_in("none no na keine kein aucun ninguno")
_NO_LIMIT = keys_in("unlimited nolimit inf infinite unbegrenzt")
_LIMITS = ("max_time", "endurance", "max_targets")
_LENGTH_UNIT = re.compile(r"[ _](in )?(km|ft|feet|metres|meters|mi|deg)$", re.IGNORECASE)
_FILE_NAME = re.compile(r".+\.[A-Za-z][A-Za-z0-9]{1,8}|\w+://.+")


def is_battery(heading: str) -> bool:
    """Whatever it is measured in."""
    return is_one_of(_LENGTH_UNIT.sub("", heading), _RANGES | HEADINGS["endurance"])


def is_no_value(cell: str, field: str) -> bool:
    """Empty, a dash, or a word for none."""
    is_unlimited = field in _LIMITS and (cell == "∞" or key_of(cell) in _NO_LIMIT)
    return is_unlimited or cell in ("", "-", "–", "—") or key_of(cell) in _NO_VALUE


def vehicle_field_in(heading: str, cells: Iterable[str]) -> str | None:
    """Many of these headings have other meanings, so one of the `cells` must fit as well."""
    bare = _LENGTH_UNIT.sub("", heading)
    field = next((field for field, keys in HEADINGS.items() if is_one_of(bare, keys)), None)
    if is_one_of(heading, _RANGES) and unit_in(heading, vocabulary.MINUTES_IN):
        field = None if unit_in(heading, vocabulary.METRES_IN) else "endurance"
    if field is None or (field in ("endurance", "turnaround") and measures_no_time(heading)):
        return None
    values = [cell for cell in cells if not is_no_value(cell, field)]
    if is_one_of(heading, vocabulary.HOME) and not unit_in(heading, vocabulary.MINUTES_IN):
        # "Start" may also name the depot.
        return field if values and all(map(is_time_of_day, values)) else None
    if key_of(heading) == "profile":  # it may name one of a saved instance's
        return field
    return field if not values or any(_fits(field, value) for value in values) else None


def _fits(field: str, cell: str) -> bool:
    if field in ("zones", "matrix"):
        return bool(_FILE_NAME.fullmatch(cell))
    if field == "travel":
        return travel_mode(cell) is not None
    if field == "wind_from":
        return _is_read_by(bearing, cell)
    if is_number(cell) or (field == "start_time" and is_time_of_day(cell)):
        return True
    if field == "wind":
        return cell[0].isdigit()
    units = vocabulary.METRES_IN if field == "clearance" else vocabulary.MINUTES_IN
    return _is_read_by(lambda text: quantity(text, ".", "", units), cell)


def _is_read_by(reader: Callable[[str], object], cell: str) -> bool:
    try:
        reader(cell)
    except BadCell:
        return False
    return True
