"""The VBA that makes each Python function a worksheet function, with help in the wizard."""

from greyxl.excel.functions import ARGUMENT_HELP, FUNCTIONS, WHY, Function
from greyxl.excel.sources import source

REFUSED = "#greyxl: "
"""Starts an answer that is a reason for refusing. The wrapper shows an error in its place."""

# Nothing stands where xlwings would pass the workbook, whose ".py" sheets it would take for code.
_WRAPPER = """
Public Function {name}({parameters}) As Variant
    On Error GoTo Failed
    {name} = Outcome(XLPy.CallUDF("greyxl.excel.udfs", "{name}", _
        Array({arguments}), Nothing, Application.Caller))
    Exit Function
Failed:
    {name} = Failure(Err.Description)
End Function
"""


def functions_module() -> str:
    descriptions = [
        _description(f.name, f.help, [ARGUMENT_HELP[name] for name in f.arguments])
        for f in FUNCTIONS.values()
    ]
    descriptions.append(_description(*WHY, ["The cell that shows the error."]))
    module = source("xlwings_udfs.bas").replace("{refused}", REFUSED)
    module = module.replace("{descriptions}", "\n".join(descriptions))
    return module + "".join(map(_wrapper, FUNCTIONS.values()))


def _wrapper(function: Function) -> str:
    parameters = [*function.required, *(f"Optional {name}" for name in function.optional)]
    return _WRAPPER.format(
        name=function.name,
        parameters=", ".join(f"{parameter} As Variant" for parameter in parameters),
        arguments=", ".join(function.arguments),
    )


def _description(name: str, text: str, arguments: list[str]) -> str:
    return (
        f'        Application.MacroOptions Macro:=Prefix & "{name}", Category:="greyxl", _\n'
        f"            Description:={_quoted(text)}, _\n"
        f"            ArgumentDescriptions:=Array({', '.join(map(_quoted, arguments))})"
    )


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
