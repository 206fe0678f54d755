"""The one kind of table below the chart."""

from typing import Any

import dash_ag_grid as dag
from dash import ClientsideFunction, Dash, Output, State

from components.dashboard.state.parts import FRAME, Part

SELECTED = Part(*FRAME / "selected")
TIME = {"cellClass": "time", "minWidth": 82}
TRAIN = {"cellClass": "train", "minWidth": 105}
NUMBER = {"type": "rightAligned"}
MINUTES = {**NUMBER, "valueFormatter": {"function": "d3.format('.1f')(params.value)"}}


def grid(id_: str, columns: list[Any], empty: str) -> dag.AgGrid:
    return dag.AgGrid(
        id=id_,
        columnDefs=columns,
        rowData=[],
        defaultColDef={"flex": 1, "minWidth": 70, "resizable": False, "suppressMovable": True},
        getRowId="params.data.id",
        rowClassRules={"of-selected": "isOfSelected(params.data)"},
        dashGridOptions={
            "rowHeight": 26,
            "headerHeight": 28,
            "animateRows": False,
            "localeText": {"noRowsToShow": empty},
            "rowSelection": {
                "mode": "singleRow",
                "checkboxes": False,
                "enableClickSelection": True,
            },
        },
        className="dated",
        style={"height": "100%"},
    )


def follow_selection(app: Dash, id_: str) -> None:
    """The rows of the selected trains are marked, however they came to be selected."""
    app.clientside_callback(
        ClientsideFunction("grids", "followSelection"),
        Output(id_, "deselectAll"),
        SELECTED.input,
        State(id_, "selectedRows"),
        State(id_, "id"),
        prevent_initial_call=True,
    )
