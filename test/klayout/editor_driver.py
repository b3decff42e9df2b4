"""Lets a test work KLayout's window as a user would. Each line of stdin is {"code"}, to evaluate in this module.

It acts on the plugin through the menu and the widgets, and reaches inside only to control timing.
See test/support/editor.ts.
"""
import ast
import hashlib
import json
import os
import select
import traceback

import pya

application = pya.Application.instance()
window = application.main_window()


def view():
    return window.current_view()


def layout():
    return view().active_cellview().layout()


def open_layout(path, mode=1):
    """Mode 1 is a new view, 2 the current one."""
    window.load_layout(path, mode)
    view().max_hier()
    view().zoom_fit()


def action(name):
    return window.menu().action(f"tools_menu.hotspots.{name}")


def click(name):
    assert action(name).enabled, f"{name} is disabled"
    action(name).trigger()


def top_level(name):
    return next((w for w in pya.QApplication.topLevelWidgets() if w.objectName == name and w.isVisible()), None)


def widget(dialog, name):
    return top_level(f"hotspots_{dialog}").findChild(name)


def dialog_text(name):
    if top_level(f"hotspots_{name}") is None:
        return None
    body = widget(name, "text")
    return widget(name, "headline").text + "\n" + (body.toPlainText() if body.inherits("QPlainTextEdit") else body.text)


def submit(dialog, **texts):
    """Fills in a form and accepts it. Gives its complaint if it stays open."""
    for name, text in texts.items():
        field = widget(dialog, name)
        (field.setEditText if field.inherits("QComboBox") else field.setText)(text)
    widget(dialog, "accept").click()
    return top_level(f"hotspots_{dialog}") and widget(dialog, "mistake").text


def browse(dialog, name, path):
    widget(dialog, f"{name}_file").click()
    chooser = [child for child in top_level(f"hotspots_{dialog}").children() if child.inherits("QFileDialog")][-1]
    chooser.findChild("fileNameEdit").setText(path)
    chooser.accept()
    return widget(dialog, name).text


def pick(dialog, name, row):
    widget(dialog, name).setCurrentIndex(row)
    widget(dialog, name).emit_activated(row)


def ticks(dialog, name):
    rows = [widget(dialog, name).item(row) for row in range(widget(dialog, name).count)]
    return {row.text: row.checkState == pya.Qt.Checked for row in rows}


def status_widget(name):
    return window.statusBar.findChild("hotspots_status").findChild(name)


def status_message():
    """KLayout shows it in one of its own labels."""
    texts = [label.text for label in window.statusBar.children() if label.inherits("QLabel")]
    return " ".join(texts)


def state():
    return {
        "busy": action("stop").enabled,
        "status": status_widget("text").text,
        "message": dialog_text("message"),
        "summary": dialog_text("summary"),
        "question": dialog_text("layers") or dialog_text("technology"),
        "trained": dialog_text("trained"),
        "browser": top_level("MarkerBrowserDialog") is not None,
    }


def queue_mark():
    """`is_mark_reached` turns true once the plugin has done all that is due now."""
    from klayout_hotspots.tasks import call_later
    globals().update(is_mark_reached=False)
    call_later(0, lambda: globals().update(is_mark_reached=True))


def list_markers_after(seconds):
    """Sets when a running scan first lists its markers, and gives the time before."""
    from klayout_hotspots import provisional
    before, provisional.FIRST_AFTER_S = provisional.FIRST_AFTER_S, seconds
    return before


def record_uploads():
    """Gives a list that gets the size of each layout that is sent from now on."""
    from klayout_hotspots.connection import Connection
    request, sizes = Connection.request, []

    def recorded(connection, method, params):
        if method == "upload/begin" and params["name"] == view().active_cellview().name:
            sizes.append(params["bytes"])
        return request(connection, method, params)

    Connection.request = recorded
    return sizes


held_jobs = []


def hold_answer_to(method):
    """The plugin gets the next answer to this job only once the returned function is called."""
    from klayout_hotspots.connection import Connection
    from klayout_hotspots.tasks import Future
    run_job, released = Connection.run_job, Future()

    async def run_and_hold(connection, name, *arguments):
        result = await run_job(connection, name, *arguments)
        if name == method:
            Connection.run_job = run_job
            held_jobs.append(name)
            await released
        return result

    Connection.run_job = run_and_hold
    return lambda: released.resolve(None)


def browser(name):
    return top_level("MarkerBrowserDialog").findChild(name)


def browser_action(title):
    return next(action for action in browser("file_menu").actions() if action.text == title)


def select_marker(row):
    markers = browser("markers_list")
    markers.setCurrentIndex(markers.model.index(row, 0, pya.QModelIndex()))


def listed(column):
    model, root = browser("markers_list").model, pya.QModelIndex()
    return [model.data(model.index(row, column, root), 0) for row in range(model.rowCount(root))]


def visible_list():
    """The browser's list as it reads from left to right, without the icons. The first row is the heading."""
    markers, root = browser("markers_list"), pya.QModelIndex()
    columns = [markers.header.logicalIndex(place) for place in range(3, markers.model.columnCount(root))]
    heading = [markers.model.headerData(column, pya.Qt.Horizontal, 0) for column in columns]
    return [heading, *map(list, zip(*map(listed, columns)))]


def open_markers(path):
    """As `klayout -m` does."""
    database = pya.ReportDatabase("")
    database.load(path)
    view().show_rdb(view().add_rdb(database), view().active_cellview().index())


def select_layer(name):
    # The panel takes in new layers later, and drops its selection then.
    application.process_events()
    position = view().begin_layers()
    while not (position.current().name == name or position.current().source.startswith(f"{name}@")):
        assert not position.at_end(), f"no layer {name}"
        position.next()
    view().current_layer = position


def databases(of=None):
    of = of or view()
    return [of.rdb(index) for index in range(of.num_rdbs())]


def items(database):
    def read(item):
        values = list(item.each_value())
        box = values[0].box()
        return {
            "category": database.category_by_id(item.category_id()).path().replace("'", ""),
            "box": [round(side, 9) for side in (box.left, box.bottom, box.right, box.top)],
            "values": {database.tag_name(value.tag_id): round(value.float(), 9) if value.is_float() else value.string()
                       for value in values[1:]},
            "tags": item.tags_str,
            "visited": item.is_visited(),
        }

    return [read(item) for item in database.each_item()]


def layout_state():
    """All that a scan or an overlay must leave alone."""
    cellview = view().active_cellview()
    content = [(cell.name, [str(instance) for instance in cell.each_inst()],
                [(str(layout().get_info(layer)), [str(shape) for shape in cell.shapes(layer).each()])
                 for layer in layout().layer_indexes()]) for cell in layout().each_cell()]
    return {
        "content": hashlib.sha256(repr(content).encode()).hexdigest(),
        "file": cellview.filename(),
        "name": cellview.name,
        "modified": cellview.is_dirty(),
        "undo": window.manager().has_undo(),
    }


def overlay_centre():
    """The middle of the overlay's red and orange on the screen, in the view's micrometres. None if there is none."""
    image = view().get_screenshot_pixels()
    height = image.height()
    drawn = pya.DBox()
    for y in range(0, height, 2):
        for x in range(0, image.width(), 2):
            if image.pixel(x, y) & 0xFFFFFF in (0xFF0000, 0xFEB840):
                drawn += pya.DPoint(x, height - 1 - y)
    if drawn.empty():
        return None
    centre = view().viewport_trans().inverted() * drawn.center()
    return [centre.x, centre.y]


def answer(code):
    """The value is that of the last line, if it is an expression."""
    try:
        module = ast.parse(code)
        last = module.body.pop() if isinstance(module.body[-1], ast.Expr) else None
        exec(compile(module, "<test>", "exec"), globals())
        return {"value": last and eval(ast.unparse(last), globals())}
    except Exception:
        return {"error": traceback.format_exc()}


unread = b""
is_answering = False


def serve():
    global unread, is_answering
    if is_answering or not select.select([0], [], [], 0)[0]:
        return
    data = os.read(0, 1 << 16)
    if not data:
        os._exit(3)
    unread += data
    if unread.endswith(b"\n"):
        is_answering = True
        request, unread = json.loads(unread), b""
        reply = f"\nREPLY {json.dumps(answer(request['code']), default=str)}\n".encode()
        while reply:
            select.select([], [1], [])
            reply = reply[os.write(1, reply):]
        is_answering = False


timer = pya.QTimer()
timer.timeout = serve
timer.start(10)
