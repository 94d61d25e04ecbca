%% polysub.cats/1: XOR bids, with one dummy good for each bidder
% names ["cr\u00eape", "=1+1"]

goods 2
bids 6
dummy 2

0	5	0	2	#
1	7.5	1	2	#
2	9.25	0	1	2	#
3	1	0	3	#
4	2	1	3	#
5	1000000000000000000000000000000	0	1	3	#
