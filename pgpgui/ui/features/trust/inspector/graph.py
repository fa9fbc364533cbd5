"""The paths from the user's keys to a user ID, drawn."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPainterPath, QPen, QResizeEvent, QTransform
from PySide6.QtWidgets import QFrame, QGraphicsItem, QGraphicsView

from pgpgui.language import tr, tr_count
from pgpgui.openpgp.packets.identity import split_user_id
from pgpgui.openpgp.text import visible
from pgpgui.trust.explanation import Edge
from pgpgui.trust.web import Weight
from pgpgui.ui.features.trust.inspector.graph_layout import lay_out
from pgpgui.ui.features.trust.inspector.graph_shapes import Canvas, arch, curve
from pgpgui.ui.features.trust.inspector.trust_wording import Story, level, weight_name
from pgpgui.ui.kit.widgets import Tone, tooltip
from pgpgui.ui.kit.words import validity_badge

_SMALLEST_SCALE = 0.75  # Below this it scrolls, so that the words stay legible.
_LEAN = 0.35  # How far a label moves from the middle of its curve, away from a crowded end.
_STYLES = {
    Weight.FULL: (Tone.GOOD, Qt.PenStyle.SolidLine),
    Weight.MARGINAL: (Tone.WARNING, Qt.PenStyle.DashLine),
    Weight.NONE: (None, Qt.PenStyle.DotLine),
}


def _gap(columns: int) -> float:
    """Between columns, in lines of text. A long path is drawn tighter, so that it fits."""
    if columns < 4:
        return 9
    return 7 if columns == 4 else 5.6


class TrustGraph(QGraphicsView):
    key_clicked = Signal(str)
    edge_clicked = Signal(object)
    rest_clicked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("Paths from your keys"))
        self.setAccessibleDescription(tr("The tab “As text” says the same."))
        self.viewport().setAccessibleName(self.accessibleName())
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setLayoutDirection(Qt.LayoutDirection.LeftToRight)  # As its arrows run.
        self._canvas = Canvas(self)
        self.setScene(self._canvas)
        self.spots: dict[Hashable, tuple[QRectF, Callable[[], object]]] = {}

    def draw(self, story: Story, edges: Sequence[Edge], marked: Sequence[Edge] = ()) -> None:
        canvas, self.spots = self._canvas, {}
        canvas.clear()
        own = {key for key, distance in story.explanation.distances.items() if distance == 0}
        size = canvas.box_size
        layout = lay_out(edges, own, size.height() + 12, canvas.label_size.height() + 10)
        columns = layout.places[None][0]
        step = size.width() + canvas.unit * _gap(columns)
        boxes = {
            key: QRectF(QPointF(column * step, middle - size.height() / 2), size)
            for key, (column, middle) in layout.places.items()
        }
        routes = {edge: [edge.issuer, *layout.lanes[edge], edge.subject] for edge in edges}
        load = Counter(stop for route in routes.values() for stop in route[:-1])
        for edge, route in routes.items():
            arriving = [each for each in edges if each.subject == edge.subject]
            arriving.sort(key=lambda each: boxes[routes[each][-2]].top())
            share = (arriving.index(edge) + 1) / (len(arriving) + 1)
            stops = [boxes[stop] for stop in route]
            last = self._arrow(edge, stops, share, edge in marked)
            # A label goes where its edge runs alone: in a lane, or at the less crowded end.
            lanes = [boxes[stop].center() for stop in route[1:-1] if load[stop] == 1]
            lean = 0.5  # How far along the last curve, from 0 to 1.
            if load[route[-2]] > 1:
                lean += _LEAN
            if len(arriving) > 1:
                lean -= _LEAN
            if stops[-1].left() <= stops[0].left():
                lanes = [last.pointAtPercent(0.5)]
            self._label(story, edge, lanes[-1:], last, lean, edge in marked)
        for key, box in boxes.items():
            if isinstance(key, str):
                self._key(story, key, box, Tone.INFO if key in own else None)
        self._target(story, boxes[None])
        self._rest(story, edges, boxes[None])
        canvas.setSceneRect(canvas.itemsBoundingRect().adjusted(-6, -6, 6, 6))
        self._fit()

    def _spot(
        self, name: Hashable, item: QGraphicsItem, tip: str, run: Callable[[], object]
    ) -> None:
        item.setToolTip(tooltip(tip))
        item.setCursor(Qt.CursorShape.PointingHandCursor)
        self.spots[name] = item.sceneBoundingRect(), run

    def _key(self, story: Story, key: str, box: QRectF, tone: Tone | None) -> None:
        plate = self._canvas.box(box, story.name(key), story.standing(key), tone)
        tip = tr("{name}\nClick to inspect this key.", name=story.label(key))
        self._spot(key, plate, tip, lambda: self.key_clicked.emit(key))

    def _target(self, story: Story, box: QRectF) -> None:
        user_id = story.explanation.name.user_id
        name = visible(next(filter(None, split_user_id(user_id)), tr("(no name)"))[:200])
        tone = Tone.WARNING if story.tone is Tone.INFO else story.tone
        plate = self._canvas.box(box, name, validity_badge(story.explanation.validity), tone)
        plate.setToolTip(tooltip(visible(user_id[:300])))

    def _rest(self, story: Story, edges: Sequence[Edge], target: QRectF) -> None:
        drawn = {edge.issuer for edge in edges if edge.subject is None}
        texts = []
        if rest := len(story.explanation.findings) - len(drawn):
            texts.append(tr_count("{count} not drawn", "{count} not drawn", rest))
        if counting := sum(each.issuer not in drawn for each in story.explanation.counted):
            texts.append(tr_count("{count} of them counts", "{count} of them count", counting))
        for at, text in enumerate(texts, 1):
            place = QPointF(target.center().x(), target.bottom() + at * self._canvas.unit)
            tip = tr("Show all certifications")
            self._spot(("rest", at), self._canvas.link(text, place), tip, self.rest_clicked.emit)

    def _arrow(
        self, edge: Edge, route: list[QRectF], share: float, is_marked: bool
    ) -> QPainterPath:
        """Returns its last curve."""
        path = QPainterPath(QPointF(route[0].right(), route[0].center().y()))
        for lane in route[1:-1]:
            path.connectPath(curve(path.currentPosition(), QPointF(lane.left(), lane.center().y())))
            path.lineTo(lane.right(), lane.center().y())
        tip = QPointF(route[-1].left() - 7, route[-1].top() + share * route[-1].height())
        is_back = tip.x() < route[0].left()  # It closes a cycle.
        last = (
            arch(path.currentPosition(), tip, self._canvas.unit)
            if is_back
            else curve(path.currentPosition(), tip)
        )
        path.connectPath(last)
        tone, style = _STYLES[edge.weight]
        self._canvas.arrow(path, QPen(self._canvas.colour(tone), 3 if is_marked else 1.6, style))
        return last

    def _label(
        self,
        story: Story,
        edge: Edge,
        lanes: list[QPointF],
        last: QPainterPath,
        lean: float,
        is_marked: bool,
    ) -> None:
        size, places = self._canvas.label_size, []
        left, right = last.pointAtPercent(0).x() + 5, last.pointAtPercent(1).x() - 2
        shares = sorted((at / 20 for at in range(21)), key=lambda share: abs(share - lean))
        for centre in (*lanes, *map(last.pointAtPercent, shares)):
            place = QRectF(QPointF(), size)
            place.moveCenter(centre)
            if centre not in lanes and left < right:
                place.moveLeft(max(left, min(place.left(), right - size.width())))
            places.append(place)
        taken = [box for box, _ in self.spots.values()]
        best = min(places, key=lambda place: sum(place.intersected(e).height() for e in taken))
        certification = edge.certification
        kind = (
            # Translators: a trust signature, on a very small label.
            tr("trust {depth}/{amount}", depth=certification.depth, amount=certification.amount)
            if certification.depth
            else level(certification)
        )
        lines, tone = (kind, weight_name(edge.weight)), _STYLES[edge.weight][0]
        plate = self._canvas.label(best, lines, tone, is_marked=is_marked)
        self._spot(edge, plate, story.edge_text(edge), lambda: self.edge_clicked.emit(edge))

    def _fit(self) -> None:
        room, scene = self.maximumViewportSize(), self._canvas.sceneRect()
        if not scene.isEmpty():
            scale = min((room.width() - 4) / scene.width(), (room.height() - 4) / scene.height())
            scale = max(_SMALLEST_SCALE, min(scale, 1))
            self.setTransform(QTransform.fromScale(scale, scale))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        point = self.mapToScene(event.position().toPoint())
        run = next((run for box, run in self.spots.values() if box.contains(point)), None)
        if run and event.button() == Qt.MouseButton.LeftButton:
            run()
