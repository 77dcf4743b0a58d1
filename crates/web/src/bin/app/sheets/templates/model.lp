Maximize
 profit: 9 roof + 7 pump + 6 glass
Subject To
 budget: 5 roof + 4 pump + 3 glass <= 8
Binary
 roof pump glass
End
