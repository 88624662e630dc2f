<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="greyxl" label="greyxl">
        <group id="greyxl_study" label="Study">
          <button id="greyxl_new_study" label="New study" size="large" imageMso="FileNew" onAction="GreyxlRibbon.OnNewStudy"
                  screentip="New study" supertip="Adds the input sheets that this workbook lacks. Nothing is overwritten."/>
          <menu id="greyxl_examples" label="Examples" size="large" imageMso="FileOpen"
                screentip="Examples" supertip="Opens an example as a new workbook.">
            <button id="greyxl_example_four_streams" label="Four streams" imageMso="FileOpen" onAction="GreyxlRibbon.OnExampleFourStreams"
                    screentip="Four streams" supertip="Grey targets, cost and matches for four streams."/>
            <button id="greyxl_example_two_steam_levels" label="Two steam levels" imageMso="FileOpen" onAction="GreyxlRibbon.OnExampleTwoSteamLevels"
                    screentip="Two steam levels" supertip="Grey streams and prices, with two steam levels."/>
            <button id="greyxl_example_utility_plant" label="Utility plant" imageMso="FileOpen" onAction="GreyxlRibbon.OnExampleUtilityPlant"
                    screentip="Utility plant" supertip="A steam and power plant with two goals."/>
            <button id="greyxl_example_three_headers" label="Three headers" imageMso="FileOpen" onAction="GreyxlRibbon.OnExampleThreeHeaders"
                    screentip="Three headers" supertip="A plant with three headers, a furnace and four goals."/>
            <button id="greyxl_example_grey_plant" label="Grey plant" imageMso="FileOpen" onAction="GreyxlRibbon.OnExampleGreyPlant"
                    screentip="Grey plant" supertip="Every sheet filled in with ranges."/>
            <button id="greyxl_example_grey_program" label="Grey program" imageMso="FileOpen" onAction="GreyxlRibbon.OnExampleGreyProgram"
                    screentip="Grey program" supertip="A mixed-integer program with ranges, on the Program sheet."/>
            <button id="greyxl_example_formulas" label="Formulas" imageMso="FileOpen" onAction="GreyxlRibbon.OnExampleFormulas"
                    screentip="Formulas" supertip="Every worksheet function at work. They need Excel for Windows."/>
          </menu>
          <button id="greyxl_check_inputs" label="Check inputs" size="large" imageMso="AcceptInvitation" onAction="GreyxlRibbon.OnCheckInputs"
                  screentip="Check inputs" supertip="Selects the first bad cell and lists the rest. Also says whether the results are out of date."/>
        </group>
        <group id="greyxl_analyse" label="Analyse">
          <button id="greyxl_targets" label="Targets" size="large" imageMso="ChartInsert" onAction="GreyxlRibbon.OnTargets"
                  screentip="Targets" supertip="Ranges of hot utility, cold utility and recovery, with pinches and curves."/>
          <button id="greyxl_utility_cost" label="Utility cost" size="large" imageMso="AccountingFormat" onAction="GreyxlRibbon.OnUtilityCost"
                  screentip="Utility cost" supertip="The least utility cost in the heat-rich and the heat-poor scenario."/>
          <button id="greyxl_cost_range" label="Cost range" size="normal" imageMso="AutoSum" onAction="GreyxlRibbon.OnCostRange"
                  screentip="Cost range" supertip="The proven range of the least utility cost over every scenario, with a scenario for each end."/>
          <button id="greyxl_sensitivity" label="What to measure" size="normal" imageMso="ZoomPrintPreviewExcel" onAction="GreyxlRibbon.OnSensitivity"
                  screentip="What to measure" supertip="Which inputs would narrow the targets and the cost the most, if they were known."/>
          <button id="greyxl_sweep" label="Approach sweep" size="normal" imageMso="ChartTrendline" onAction="GreyxlRibbon.OnSweep"
                  screentip="Approach sweep" supertip="Targets and scenario costs against the minimum approach."/>
          <button id="greyxl_matches" label="Matches" size="large" imageMso="TableInsert" onAction="GreyxlRibbon.OnMatches"
                  screentip="Matches" supertip="The fewest matches and units, as certain or conditional."/>
          <button id="greyxl_picture" label="Network picture" size="normal" imageMso="PictureInsertFromFile" onAction="GreyxlRibbon.OnPicture"
                  screentip="Network picture" supertip="The streams across temperature, with the pinch and the matches."/>
          <button id="greyxl_flexible" label="Flexible network" size="normal" imageMso="RefreshAll" onAction="GreyxlRibbon.OnFlexible"
                  screentip="Flexible network" supertip="One set of matches that reaches the least utility cost in every scenario checked."/>
          <button id="greyxl_alternatives" label="Alternatives" size="normal" imageMso="Copy" onAction="GreyxlRibbon.OnAlternatives"
                  screentip="Alternatives" supertip="Other networks with as few matches, and the matches that they all have."/>
          <button id="greyxl_plant" label="Plant" size="large" imageMso="DatabaseRelationships" onAction="GreyxlRibbon.OnPlant"
                  screentip="Plant" supertip="The best steam and power plant for each criterion, and the payoff table."/>
          <button id="greyxl_goals" label="Goals" size="large" imageMso="WhatIfAnalysisMenu" onAction="GreyxlRibbon.OnGoals"
                  screentip="Goals" supertip="The plant that best meets your goals, in order of priority."/>
          <button id="greyxl_pareto" label="Pareto front" size="normal" imageMso="ChartTrendline" onAction="GreyxlRibbon.OnPareto"
                  screentip="Pareto front" supertip="Plants that trade cost against a pollutant, with the cost per tonne avoided."/>
          <button id="greyxl_program" label="Program" size="normal" imageMso="CalculateNow" onAction="GreyxlRibbon.OnProgram"
                  screentip="Program" supertip="Solves the grey program or goal program on the Program sheet."/>
          <button id="greyxl_run_all" label="Run all" size="large" imageMso="MacroPlay" onAction="GreyxlRibbon.OnRunAll"
                  screentip="Run all" supertip="Runs every step whose sheets are filled in."/>
        </group>
        <group id="greyxl_results" label="Results">
          <button id="greyxl_export_report" label="Export report" size="large" imageMso="FileSaveAs" onAction="GreyxlRibbon.OnExportReport"
                  screentip="Export report" supertip="Runs every step, and saves the results as a workbook of their own, with a copy of the inputs."/>
          <button id="greyxl_clear_results" label="Clear results" size="large" imageMso="Delete" onAction="GreyxlRibbon.OnClearResults"
                  screentip="Clear results" supertip="Removes greyxl's result sheets. Your own sheets stay."/>
        </group>
        <group id="greyxl_support" label="Support">
          <button id="greyxl_self_test" label="Self-test" size="large" imageMso="ReviewAcceptChange" onAction="GreyxlRibbon.OnSelfTest"
                  screentip="Self-test" supertip="Runs an example in a new workbook, and checks that Excel shows the right figures."/>
          <button id="greyxl_show_help" label="Help" size="large" imageMso="Help" onAction="GreyxlRibbon.OnShowHelp"
                  screentip="Help" supertip="Opens a guide to the buttons and worksheet functions."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
