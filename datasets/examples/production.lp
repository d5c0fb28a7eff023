\ A furniture workshop plans three months of chairs, tables and shelves for the largest profit, in euros.
\ Demand peaks in March, beyond what that month can make, so the plan trades overtime against stock.
\ The figures are invented.

Maximize
 profit:
  \ Sales.
    85 sell_chair_jan + 85 sell_chair_feb + 92 sell_chair_mar
  + 310 sell_table_jan + 310 sell_table_feb + 335 sell_table_mar
  + 140 sell_shelf_jan + 140 sell_shelf_feb + 145 sell_shelf_mar
  \ Timber by the cubic metre, overtime by the hour, and stock by the piece and month.
  - 620 timber_jan - 640 timber_feb - 700 timber_mar
  - 38 overtime_jan - 38 overtime_feb - 38 overtime_mar
  - 2 stock_chair_jan - 2 stock_chair_feb
  - 9 stock_table_jan - 9 stock_table_feb
  - 4 stock_shelf_jan - 4 stock_shelf_feb

Subject To
 \ Last month's stock and this month's output are sold or stocked. The year begins with 40 chairs.
 chair_jan: make_chair_jan - sell_chair_jan - stock_chair_jan = -40
 chair_feb: stock_chair_jan + make_chair_feb - sell_chair_feb - stock_chair_feb = 0
 chair_mar: stock_chair_feb + make_chair_mar - sell_chair_mar = 0
 table_jan: make_table_jan - sell_table_jan - stock_table_jan = 0
 table_feb: stock_table_jan + make_table_feb - sell_table_feb - stock_table_feb = 0
 table_mar: stock_table_feb + make_table_mar - sell_table_mar = 0
 shelf_jan: make_shelf_jan - sell_shelf_jan - stock_shelf_jan = 0
 shelf_feb: stock_shelf_jan + make_shelf_feb - sell_shelf_feb - stock_shelf_feb = 0
 shelf_mar: stock_shelf_feb + make_shelf_mar - sell_shelf_mar = 0

 \ Hours in the joinery, which can work overtime. A row's dual is what one more hour would earn.
 joinery_jan: 1.2 make_chair_jan + 4 make_table_jan + 1.5 make_shelf_jan - overtime_jan <= 840
 joinery_feb: 1.2 make_chair_feb + 4 make_table_feb + 1.5 make_shelf_feb - overtime_feb <= 800
 joinery_mar: 1.2 make_chair_mar + 4 make_table_mar + 1.5 make_shelf_mar - overtime_mar <= 880

 \ Hours in the paint booth, which cannot.
 paint_jan: 0.5 make_chair_jan + 1.2 make_table_jan + 0.8 make_shelf_jan <= 360
 paint_feb: 0.5 make_chair_feb + 1.2 make_table_feb + 0.8 make_shelf_feb <= 340
 paint_mar: 0.5 make_chair_mar + 1.2 make_table_mar + 0.8 make_shelf_mar <= 380

 \ Timber is bought in the month of its use.
 wood_jan: 0.02 make_chair_jan + 0.11 make_table_jan + 0.06 make_shelf_jan - timber_jan = 0
 wood_feb: 0.02 make_chair_feb + 0.11 make_table_feb + 0.06 make_shelf_feb - timber_feb = 0
 wood_mar: 0.02 make_chair_mar + 0.11 make_table_mar + 0.06 make_shelf_mar - timber_mar = 0

 \ Square metres in the warehouse.
 space_jan: 0.3 stock_chair_jan + 1.5 stock_table_jan + 0.5 stock_shelf_jan <= 70
 space_feb: 0.3 stock_chair_feb + 1.5 stock_table_feb + 0.5 stock_shelf_feb <= 70

Bounds
 \ Sales lie between the orders in hand and the forecast.
 120 <= sell_chair_jan <= 260
 120 <= sell_chair_feb <= 300
 200 <= sell_chair_mar <= 520
 30 <= sell_table_jan <= 60
 30 <= sell_table_feb <= 70
 50 <= sell_table_mar <= 130
 40 <= sell_shelf_jan <= 110
 40 <= sell_shelf_feb <= 120
 60 <= sell_shelf_mar <= 190
 overtime_jan <= 120
 overtime_feb <= 120
 overtime_mar <= 120
End
