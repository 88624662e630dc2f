Attribute VB_Name = "GreyxlRibbon"
'Each button hands over to the Python function of its name.
Option Explicit

Public Sub OnNewStudy(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.new_study()"
End Sub

Public Sub OnExampleFourStreams(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.example_four_streams()"
End Sub

Public Sub OnExampleTwoSteamLevels(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.example_two_steam_levels()"
End Sub

Public Sub OnExampleUtilityPlant(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.example_utility_plant()"
End Sub

Public Sub OnExampleThreeHeaders(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.example_three_headers()"
End Sub

Public Sub OnExampleGreyPlant(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.example_grey_plant()"
End Sub

Public Sub OnExampleGreyProgram(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.example_grey_program()"
End Sub

Public Sub OnExampleFormulas(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.example_formulas()"
End Sub

Public Sub OnCheckInputs(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.check_inputs()"
End Sub

Public Sub OnTargets(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.targets()"
End Sub

Public Sub OnUtilityCost(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.utility_cost()"
End Sub

Public Sub OnMatches(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.matches()"
End Sub

Public Sub OnPlant(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.plant()"
End Sub

Public Sub OnGoals(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.goals()"
End Sub

Public Sub OnCostRange(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.cost_range()"
End Sub

Public Sub OnSensitivity(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.sensitivity()"
End Sub

Public Sub OnSweep(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.sweep()"
End Sub

Public Sub OnPicture(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.picture()"
End Sub

Public Sub OnFlexible(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.flexible()"
End Sub

Public Sub OnAlternatives(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.alternatives()"
End Sub

Public Sub OnPareto(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.pareto()"
End Sub

Public Sub OnProgram(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.program()"
End Sub

Public Sub OnRunAll(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.run_all()"
End Sub

Public Sub OnExportReport(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.export_report()"
End Sub

Public Sub OnClearResults(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.clear_results()"
End Sub

Public Sub OnSelfTest(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.self_test()"
End Sub

Public Sub OnShowHelp(Control As IRibbonControl)
    RunPython "import greyxl.excel.macros as m; m.show_help()"
End Sub
