// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

contract Token {
    address owner = msg.sender;
    mapping(address => uint256) balance;
    uint256 supply;

    function mint(address to, uint256 amount) external {
        require(msg.sender == owner);
        supply += amount;
        balance[to] += amount;
    }

    function transfer(address to, uint256 amount) external {
        require(balance[msg.sender] >= amount);
        balance[msg.sender] -= amount;
        balance[to] += amount;
    }

    function noBalanceExceedsTheSupply(address anyone) external view {
        assert(balance[anyone] <= supply);
    }
}
