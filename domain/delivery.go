package domain

var deliveryEvents = []Event{}
