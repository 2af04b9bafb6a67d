%define parse.tree true
%token NAME "name"
%%
list : '[' separated(item, ',')[items] ']' ;
item : NAME | list ;
