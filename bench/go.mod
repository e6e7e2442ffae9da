module github.com/grantlog/grantlog/bench

go 1.26.8

require github.com/grantlog/grantlog v0.0.0

replace github.com/grantlog/grantlog => ../
